// The form for `glowtube trace`. Each figure's fields are in `index.html`, named for the options that they give.

import { element } from "./dom";

export class TraceForm {
  private readonly form = element("trace", HTMLFormElement);
  private readonly figure = element("figure", HTMLSelectElement);
  private readonly table = element("table", HTMLPreElement);
  private readonly grid = element("grid", HTMLImageElement);

  /** `ask` is given the command's words, with spaces between them. */
  constructor(ask: (command: string) => void) {
    this.figure.addEventListener("change", () => this.showFields());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      ask(this.command());
    });
    this.showFields();
  }

  /** From a command that this form has made. */
  fill(command: string): void {
    const [figure = "", ...words] = command.split(" ");
    this.figure.value = figure;
    this.showFields();
    const numbers = words.filter((word) => !word.startsWith("--"));
    const fields = this.fields();
    const plain = fields.filter((field) => !field.name);
    for (const [index, field] of plain.entries()) {
      field.value = numbers.slice(index, index + 1 < plain.length ? index + 1 : undefined).join(" ");
    }
    for (const field of fields.filter((field) => field.name)) {
      const start = `${field.name}=`;
      field.value = words.find((word) => word.startsWith(start))?.slice(start.length) ?? "";
    }
  }

  show(text: string, grid: Blob | null, isError: boolean): void {
    this.table.textContent = text;
    this.table.className = isError ? "error" : "filled";
    URL.revokeObjectURL(this.grid.src);
    this.grid.hidden = !grid;
    if (grid) {
      this.grid.src = URL.createObjectURL(grid.slice(0, grid.size, "image/png"));
    }
  }

  private showFields(): void {
    for (const set of this.form.querySelectorAll("fieldset")) {
      set.hidden = set.name !== this.figure.value;
    }
  }

  private fields(): (HTMLInputElement | HTMLSelectElement)[] {
    return [...this.form.querySelectorAll<HTMLInputElement>("fieldset:not([hidden]) :is(input, select)")];
  }

  private command(): string {
    const words = [this.figure.value];
    for (const { name, value } of this.fields().filter((field) => field.value.trim())) {
      words.push(name ? `${name}=${value.replace(/\s/g, "")}` : value.trim());
    }
    return words.join(" ");
  }
}
