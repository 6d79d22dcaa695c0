// What waits for a service that was away.

/** No answer at all, and what a proxy or a node that is shutting down says. */
const AWAY = [0, 502, 503, 504];

/** @type {(() => void)[]} */
let waiting = [];

/**
 * If an error is that the service was away, does something once it answers again.
 * @param {unknown} error
 * @param {() => void} action
 */
export function onceBack(error, action) {
  if (error instanceof Error && "status" in error && AWAY.includes(Number(error.status))) waiting.push(action);
}

export function serviceAnswers() {
  const due = waiting;
  waiting = [];
  for (const action of due) action();
}
