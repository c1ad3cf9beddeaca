export const STDOUT = 1;
export const STDERR = 2;
