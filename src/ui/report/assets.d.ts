// The build makes assets.js from page/, with the chart library bundled in.
export const script: string;
export const style: string;
