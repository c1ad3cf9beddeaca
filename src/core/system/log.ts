export type Priority = 'critical' | 'error' | 'warning' | 'notice' | 'info';

/** `subject` is the name in `message` by which it may differ from many others, so that they can be told as one. */
export type Log = (priority: Priority, message: string, subject?: string) => void;
