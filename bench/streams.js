// Seeded random numbers that owe nothing to the engine.

/** @typedef {{ (): number, normal(): number }} Random */

/** Uniforms on (0, 1) by Doty-Humphrey's sfc32, with a `normal` method. @param {number} seed @returns {Random} */
export function generator(seed) {
  let [a, b, c, counter] = [0x9e3779b9, Math.floor(seed / 2 ** 32), seed | 0, 1];
  const uniform = () => {
    const word = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    return ((word >>> 0) + 0.5) / 2 ** 32;
  };
  for (let i = 0; i < 20; i++) uniform();
  uniform.normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return uniform;
}
