export type Priority = 'critical' | 'error' | 'warning' | 'notice' | 'info';

/**
 * A text is one line, even if a name in it holds a line break, and a list is several. `subject` is the name in `message`
 * by which it may differ from many others, so that they can be told as one.
 */
export type Log = (priority: Priority, message: string | string[], subject?: string) => void;
