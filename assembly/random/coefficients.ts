// Written by scripts/coefficients.py. Do not edit.

/** Where the tail of a ziggurat of 1024 layers under exp(−x²/2) starts, and each layer's area. */
export const TAIL_START: f64 = 4.038849846109504;
export const LAYER_AREA: f64 = 0.001226324646353088;
