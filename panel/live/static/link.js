// The page's one connection: events from the server, and commands to it.
import { byId, setText } from "./dom.js";

const RETRY_MS = 1000;
const NOTICE_MS = 5000;
let noticeTimer;

/** Call `take(update)` for each update, and `lost()` whenever the server cannot be reached. */
export function listen(take, lost) {
  const source = new EventSource("events");
  source.onmessage = ({ data }) => take(JSON.parse(data));
  source.onerror = () => {
    source.close();
    lost();
    setTimeout(() => listen(take, lost), RETRY_MS);
  };
}

export function notify(text) {
  setText(byId("notice"), text);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => setText(byId("notice"), ""), NOTICE_MS);
}

/** Resolves to whether it was accepted. A refusal is shown to the user. */
export async function post(path, body) {
  try {
    const headers = { "Content-Type": "application/json" };
    const answer = await (
      await fetch(path, { method: "POST", headers, body: JSON.stringify(body) })
    ).json();
    if (!answer.ok) notify(answer.error);
    return answer.ok;
  } catch {
    notify("The server did not answer.");
    return false;
  }
}

// One at a time, so that `power` and then `coast` cannot arrive the other way round.
let previous = Promise.resolve();
export const send = (command) => (previous = previous.then(() => post("command", command)));
