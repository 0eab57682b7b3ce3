/** The element of `index.html` with this `id`. */
export function element<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

let noticeTimer = 0;

/** A notice goes by itself, and an error when it is clicked. */
export function say(text: string, isError = false): void {
  const NOTICE_MS = 4000;
  const line = element("notice", HTMLButtonElement);
  const hide = () => {
    line.hidden = true;
  };
  line.textContent = text;
  line.hidden = false;
  line.classList.toggle("error", isError);
  line.onclick = hide;
  clearTimeout(noticeTimer);
  noticeTimer = isError ? 0 : window.setTimeout(hide, NOTICE_MS);
}

export async function copy(text: string, notice: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    say(notice);
  } catch {
    prompt("Copy this:", text);
  }
}

/** Where there is no full screen, as on an iPhone, `area` fills the page instead. */
export function setFullscreen(area: HTMLElement, isOn: boolean): void {
  area.classList.remove("filling");
  if (isOn) {
    const request = area.requestFullscreen?.() ?? Promise.reject();
    request.catch(() => area.classList.add("filling"));
  } else if (document.fullscreenElement) {
    void document.exitFullscreen();
  }
}
