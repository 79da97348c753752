import type { Location, Position, Range, TextEdit } from "vscode-languageserver";
import type { Instruction, SourceLocation } from "../../language/ast.js";
import { isClassic } from "../../language/classic/index.js";
import { parseBridgeDiagnostics, type BridgeParseResult } from "../../language/diagnostics.js";
import { readDocument } from "../../language/parse.js";
import { Source } from "../../language/source.js";
import type { Draft } from "../../language/syntax/draft.js";

/** Offsets in a text. The end is exclusive. */
export interface TextSpan {
  start: number;
  end: number;
}

export type Edit = TextSpan & { text: string };

type Tree = Pick<BridgeParseResult, "document" | "spans" | "diagnostics">;

/** One state of one `.bridge` file. It is parsed when that is first needed. */
export class BridgeFile {
  readonly source: Source;
  private knownTree?: Tree;
  private knownIsClassic?: boolean;

  constructor(
    readonly uri: string,
    readonly text: string,
  ) {
    this.source = new Source(text);
  }

  /** For a text that is known to be unfinished. It is parsed only once, and so has no diagnostics. */
  static unfinished(uri: string, text: string, onUnknownName: Draft["onUnknownName"]): BridgeFile {
    const file = new BridgeFile(uri, text);
    const draft: Draft = { spans: new Map(), fillsGaps: true, onUnknownName };
    const { document } = readDocument(text, { filename: uri }, draft);
    file.knownTree = { document, spans: draft.spans, diagnostics: [] };
    return file;
  }

  get tree(): Tree {
    return (this.knownTree ??= parseBridgeDiagnostics(this.text, { filename: this.uri }));
  }

  get blocks(): readonly Instruction[] {
    return this.tree.document.instructions;
  }

  /** Its tree is in the terms of 1.5, and the places of its words are not known. */
  get isClassic(): boolean {
    return (this.knownIsClassic ??= isClassic(this.text));
  }

  /** What a new line of this file ends with. */
  get lineEnd(): string {
    return this.text.includes("\r\n") ? "\r\n" : "\n";
  }

  /** For messages. */
  get name(): string {
    const last = this.uri.slice(this.uri.lastIndexOf("/") + 1);
    return new URLSearchParams(`name=${last.replace(/[+&]/g, encodeURIComponent)}`).get("name")!;
  }

  offsetAt({ line, character }: Position): number {
    return this.source.offsetAt(line + 1, character + 1);
  }

  positionAt(offset: number): Position {
    return rangeOf(this.source.locate(offset, offset)).start;
  }

  spanOf(loc: SourceLocation): TextSpan {
    return { start: this.source.startOf(loc), end: this.source.endOf(loc) };
  }

  rangeOf({ start, end }: TextSpan): Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }

  textEditsOf(edits: readonly Edit[]): TextEdit[] {
    return edits.map((edit) => ({ range: this.rangeOf(edit), newText: edit.text }));
  }

  placeOf(loc: SourceLocation): Location {
    return { uri: this.uri, range: rangeOf(loc) };
  }

  textAt(loc: SourceLocation): string {
    return this.text.slice(this.source.startOf(loc), this.source.endOf(loc));
  }

  /** A cursor just after a word is on it too. */
  covers(loc: SourceLocation, offset: number): boolean {
    return this.source.startOf(loc) <= offset && offset <= this.source.endOf(loc);
  }

  /** The line that `offset` is on, without its line break. */
  lineAround(offset: number): TextSpan {
    const line = this.source.lineAt(offset);
    return { start: this.source.offsetAt(line, 1), end: this.source.offsetAt(line, Infinity) };
  }
}

/** Both count UTF-16 code units, as the protocol does unless another encoding is agreed. */
export function rangeOf({ startLine, startColumn, endLine, endColumn }: SourceLocation): Range {
  return {
    start: { line: startLine - 1, character: startColumn - 1 },
    end: { line: endLine - 1, character: endColumn },
  };
}
