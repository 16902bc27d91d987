// The socket to the studio. The page asks for a frame only when it has drawn the last one.

export const state = {}; // the session's sections
export const now = {
  live: null, // the board's newest reading
  trace: [], // for each channel, the [lowest, highest] of each column
  width: 1, // how many columns make a whole trace
  held: null, // the movement whose key is down
  firm: false, // whether the keys move firmly
  step: "", // the one that this page shows
  online: false,
};

const ENDED = { error: { text: "The studio is not running." } };
let socket;
let asked = 0;
const waiting = new Map();

export function open(draw) {
  const address = new URL("socket", import.meta.url);
  address.protocol = "ws:";
  socket = new WebSocket(address);
  const next = () => send({ do: "frame", step: now.step, held: now.held, firm: now.firm });
  socket.onopen = next;
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    const changed = !now.online || Object.keys(message.state).length > 0;
    Object.assign(state, message.state); // an answer brings what its command has changed
    if (message.id) return waiting.get(message.id)?.(message);
    Object.assign(now, { live: message.live, online: true });
    if (message.trace) extend(message.trace);
    requestAnimationFrame(() => {
      try {
        draw(changed);
      } finally {
        next();
      }
    });
  };
  socket.onclose = () => {
    Object.assign(now, { live: null, online: false });
    state.job = null;
    for (const answer of waiting.values()) answer(ENDED);
    draw(true);
    setTimeout(() => open(draw), 1000);
  };
}

// Resolves to the command's {result} or {error}.
export function ask(name, values = {}) {
  if (!now.online) return Promise.resolve(ENDED);
  const id = ++asked;
  send({ do: name, id, ...values });
  return new Promise((resolve) => waiting.set(id, resolve)).finally(() => waiting.delete(id));
}

function send(message) {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

function extend({ fresh, width, channels }) {
  now.width = width;
  now.trace = channels.map((added, at) =>
    [...(fresh ? [] : now.trace[at]), ...added].slice(-width),
  );
}
