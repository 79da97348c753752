import type { SourceLocation } from "./ast.js";

export const LINE_BREAK = /\r\n?|\n/g;

export const START: SourceLocation = { startLine: 1, startColumn: 1, endLine: 1, endColumn: 1 };

/** A text, and the way from offsets in it to lines and columns. */
export class Source {
  private readonly lineStarts: number[];

  constructor(readonly text: string) {
    this.lineStarts = [text.startsWith("\uFEFF") ? 1 : 0];
    for (const lineBreak of text.matchAll(LINE_BREAK)) this.lineStarts.push(lineBreak.index + lineBreak[0].length);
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
    const next = this.lineStarts[line];
    const end = next === undefined ? this.text.length : next - (this.text.endsWith("\r\n", next) ? 2 : 1);
    return end - this.lineStarts[line - 1]!;
  }

  /** The offset at a line and a column, or the nearest one that the text has. */
  offsetAt(line: number, column: number): number {
    if (line > this.lineStarts.length) return this.text.length;
    return this.lineStarts[line - 1]! + Math.min(column - 1, this.lineLength(line));
  }

  /** The offsets that `locate` was given. */
  startOf({ startLine, startColumn }: SourceLocation): number {
    return this.lineStarts[startLine - 1]! + startColumn - 1;
  }

  endOf({ endLine, endColumn }: SourceLocation): number {
    return this.lineStarts[endLine - 1]! + endColumn;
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
