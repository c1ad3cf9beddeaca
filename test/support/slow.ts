/**
 * The options of a test that `npm run test:core` leaves to `npm test`. Give them to a test of the core that takes a
 * third of a second or more, and to a table that takes seconds. A whole file has the tag in its first comment.
 */
export const SLOW = { tags: ['slow'] };
