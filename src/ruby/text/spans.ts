/** A range of a file's text, in UTF-16 units. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset < span.end;
}
