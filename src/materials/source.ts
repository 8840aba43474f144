/** The name of the file from which a problem file took a material, for legends. It is no part of the data. */
export const fileNames = new WeakMap<object, string>();
