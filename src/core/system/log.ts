export type Priority = 'critical' | 'error' | 'warning' | 'notice' | 'info';

export type Log = (priority: Priority, message: string) => void;
