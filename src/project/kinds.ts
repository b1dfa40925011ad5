// The kinds of file, by name.
export const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;
export const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/;
export const DECLARATION = /\.d\.[cm]?ts$/;
export const COMPONENT = /\.(vue|svelte|astro)$/;

export const isCompilable = (path: string): boolean => SCRIPT.test(path) || COMPONENT.test(path);
