export const STATE_DIRECTORY = '/run/thermanager';
