// Enough of RON's grammar to colour it and to indent it.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

interface State {
  isInComment: boolean;
}

function token(stream: StringStream, state: State): string | null {
  if (state.isInComment || stream.match("/*")) {
    state.isInComment = !stream.match(/^.*?\*\//);
    if (state.isInComment) {
      stream.skipToEnd();
    }
    return "comment";
  }
  const patterns: [RegExp, string][] = [
    [/^\/\/.*/, "comment"],
    [/^"(?:[^"\\]|\\.)*"?/, "string"],
    [/^[-+]?\.?\d[\w.]*|^(?:true|false)\b/, "number"],
    [/^[A-Z]\w*/, "typeName"],
    [/^\w+/, "propertyName"],
  ];
  for (const [pattern, name] of patterns) {
    if (stream.match(pattern)) {
      return name;
    }
  }
  stream.next();
  return null;
}

export const ron = [
  StreamLanguage.define<State>({
    startState: () => ({ isInComment: false }),
    token,
    languageData: { commentTokens: { line: "//" } },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, color: "var(--faint)" },
      { tag: tags.string, color: "var(--green)" },
      { tag: tags.number, color: "var(--blue)" },
      { tag: tags.typeName, color: "var(--amber)" },
    ]),
  ),
];
