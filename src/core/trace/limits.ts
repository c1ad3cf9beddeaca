export const MAX_COLUMNS = 4096;
export const MAX_LINE_BYTES = 1_048_576;
/** This many digits always fit in 32 bits. */
export const LONGEST_SHORT_NUMBER = 9;
