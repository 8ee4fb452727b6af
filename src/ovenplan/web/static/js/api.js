// Calls to the server. Every failure becomes a Refusal whose message can be shown as it is.

const UNREACHABLE = "ovenplan does not answer. Start it again, and then reload this page.";

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export async function request(method, path, body) {
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(`/api${path}`, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: { "Content-Type": isJson ? "application/json" : "application/octet-stream" },
  }).catch(() => {
    throw new Refusal(UNREACHABLE, 0);
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw new Refusal(answer.message ?? `ovenplan answered with error ${response.status}.`, response.status);
}

export const call = async (method, path, body) => (await request(method, path, body)).json();
