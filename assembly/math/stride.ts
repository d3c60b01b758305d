/**
 * The next multiple, after n, of a stride: the largest power of two that is at most `longest`, or else 1.
 * If `longest` is at most n, no power of two is passed over.
 */
export function nextStop(n: i32, longest: i32): i32 {
  return (n | (0x7fffffff >> clz(longest | 1))) + 1;
}
