// The scene's text, with its fault marked.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Text } from "@codemirror/state";
import { drawSelection, EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import type { Fault } from "./protocol";
import { ron } from "./ron";

/** The engine is given the text once the keys have rested so long. */
const REST_MS = 120;
const NO_SCENE = "// This input is no scene.\n// To edit one, choose it from\n// the menu, or open a .ron file.";

export class Editor {
  private readonly view: EditorView;
  private name = "";
  private timer = 0;
  private faultAt = 0;

  constructor(
    parent: HTMLElement,
    private readonly faultLine: HTMLElement,
    private readonly edited: (name: string, text: string) => void,
  ) {
    this.view = new EditorView({ parent });
    faultLine.addEventListener("click", () => {
      const anchor = Math.min(this.faultAt, this.view.state.doc.length);
      this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
      this.view.focus();
    });
  }

  /** `text` is `null` for what cannot be edited. */
  show(name: string, text: string | null): void {
    this.flush();
    this.name = name;
    const extensions = [
      ron,
      lineNumbers(),
      lintGutter(),
      history(),
      drawSelection(),
      highlightActiveLine(),
      bracketMatching(),
      closeBrackets(),
      indentUnit.of("    "),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorState.readOnly.of(text === null),
      EditorView.darkTheme.of(true),
      EditorView.contentAttributes.of({ "aria-label": "The scene, in RON" }),
      EditorView.updateListener.of((update) => update.docChanged && this.changed()),
    ];
    this.view.setState(EditorState.create({ doc: text ?? NO_SCENE, extensions }));
    this.mark(null);
  }

  mark(fault: Fault | null): void {
    this.faultLine.textContent = fault?.text ?? "";
    this.faultLine.hidden = !fault;
    const marks = fault?.place ? [diagnostic(this.view.state.doc, fault.text, fault.place)] : [];
    this.faultAt = marks[0]?.from ?? 0;
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  /** Passes on an edit that is still waiting. */
  flush(): void {
    if (this.timer) {
      clearTimeout(this.timer);
      this.timer = 0;
      this.edited(this.name, this.view.state.doc.toString());
    }
  }

  private changed(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.flush(), REST_MS);
  }
}

function diagnostic(text: Text, message: string, place: NonNullable<Fault["place"]>): Diagnostic {
  const line = text.line(Math.min(place.line, text.lines));
  // The engine counts characters, and the editor UTF-16's units.
  const offset = (characters: number) => line.from + [...line.text].slice(0, characters).join("").length;
  const start = place.column - 1;
  return { from: offset(start), to: offset(start + Math.max(place.length, 1)), severity: "error", message };
}
