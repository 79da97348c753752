import type { SourceLocation } from "./ast.js";

/** A text, and the way from offsets in it to lines and columns. */
export class Source {
  private readonly lineStarts: number[];

  constructor(readonly text: string) {
    this.lineStarts = [text.startsWith("\uFEFF") ? 1 : 0];
    for (const lineBreak of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(lineBreak.index + lineBreak[0].length);
  }

  /** The location of the text from `start` up to, but not including, `end`. */
  locate(start: number, end: number): SourceLocation {
    const last = Math.max(start, end - 1);
    const startLine = this.lineAt(start);
    const endLine = this.lineAt(last);
    return {
      startLine,
      startColumn: Math.max(1, start - this.lineStarts[startLine - 1]! + 1),
      endLine,
      endColumn: Math.max(1, last - this.lineStarts[endLine - 1]! + 1),
    };
  }

  /** The length of a line without its line break. */
  lineLength(line: number): number {
    const start = this.lineStarts[line - 1]!;
    return this.text.slice(start, this.lineStarts[line]).replace(/\r?\n?$/, "").length;
  }

  lineAt(offset: number): number {
    let low = 1;
    let high = this.lineStarts.length;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle - 1]! <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
