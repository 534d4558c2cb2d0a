// Requests to the server, with the key if there is one. Addresses are relative, for proxies.

const STORED = "batchwright.key";
export const happenings = new EventTarget();
export const access = { key: storedKey(), name: null, role: null };

/** The server said no, or could not be reached (status 0). */
export class Refusal extends Error {
  constructor(status, errors) {
    super(errors[0].message);
    Object.assign(this, { status, errors });
  }

  get passes() {
    return this.status === 0 || this.status >= 502;
  }
}

function storedKey() {
  try {
    return sessionStorage.getItem(STORED) ?? localStorage.getItem(STORED);
  } catch {
    return null;
  }
}

/** For this tab only, unless it is to be `lasting`. Null forgets it. */
export function keepKey(key, lasting) {
  access.key = key;
  try {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(STORED);
    if (key) (lasting ? localStorage : sessionStorage).setItem(STORED, key);
  } catch {
    // Storage is off, so the key lasts as long as the page.
  }
}

export function mayWrite() {
  return access.role !== "read";
}

export function mayEnd(job) {
  return access.role === "admin" || (mayWrite() && job.owner === access.name);
}

async function request(path, { query = [], json, key = access.key, ...options }, read) {
  const given = query.filter(([, value]) => value !== "" && value !== null && value !== undefined);
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  if (json) [options.body, headers["Content-Type"]] = [JSON.stringify(json), "application/json"];
  let reply;
  try {
    reply = await fetch(given.length ? `${path}?${new URLSearchParams(given)}` : path, {
      ...options,
      headers,
    });
    if (reply.ok) return await read(reply);
  } catch (error) {
    if (options.signal?.aborted) throw error;
    throw new Refusal(0, [{ message: "The server cannot be reached." }]);
  }
  if (reply.status === 401 && access.name) happenings.dispatchEvent(new Event("locked"));
  const said = await reply.json().catch(() => null);
  throw new Refusal(
    reply.status,
    said?.errors ?? [{ message: `The server answered ${reply.status}.` }],
  );
}

export const get = (path, options = {}) => request(path, options, (reply) => reply.json());
export const getText = (path, options = {}) => request(path, options, (reply) => reply.text());
export const getFile = (path, options = {}) => request(path, options, (reply) => reply.blob());
export const post = (path, options) => get(path, { method: "POST", ...options });
export const remove = (path) => getText(path, { method: "DELETE" });

export function upload(files) {
  const body = new FormData();
  for (const [field, file] of Object.entries(files)) if (file) body.append(field, file);
  return body;
}
