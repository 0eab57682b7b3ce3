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

  /** From a command that this form has made, or one typed as the command line takes it. */
  fill(command: string): void {
    const joined = command.replace(/ -a /, " --algorithm ").replace(/(--[a-z-]+) +(?!--)/g, "$1=");
    const [figure = "", ...words] = joined.split(/ +/);
    this.figure.value = figure;
    this.showFields();
    const fields = this.fields();
    const plain = fields.filter((field) => !field.name);
    const operands = words.filter((word) => !word.startsWith("--"));
    const numbers = plain.length > 1 ? operands.flatMap((word) => word.split(",")) : operands;
    for (const [index, field] of plain.entries()) {
      field.value = numbers.slice(index, index + 1 < plain.length ? index + 1 : undefined).join(" ");
    }
    for (const field of fields.filter((field) => field.name)) {
      const start = `${field.name}=`;
      const usual = field instanceof HTMLSelectElement ? field.options[0]?.value : "";
      field.value = words.find((word) => word.startsWith(start))?.slice(start.length) ?? usual ?? "";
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
