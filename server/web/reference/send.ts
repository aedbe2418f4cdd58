import { indented } from "../calls/indented";
import { counted } from "../ui/format";
import { type Endpoint, JSON_TYPE } from "./description";
import { addressOf, type Draft, headersOf } from "./request";

export interface Answer {
  status: number;
  text: string;
  isLive?: boolean;
}

interface Sending {
  /** Without a token, the browser's session is used. */
  token: string;
  signal: AbortSignal;
  /** Called again for every chunk of a stream. */
  onAnswer(answer: Answer): void;
}

const MOST_STREAM_CHARACTERS = 50_000;

/** Bypasses `api()`, since here error responses are shown as they are and a body may be invalid. */
export async function sendDraft(
  endpoint: Endpoint,
  draft: Draft,
  { token, signal, onAnswer }: Sending,
): Promise<void> {
  const headers = new Headers(headersOf(endpoint, draft));
  if (token) headers.set("Authorization", `Bearer ${token}`);

  const response = await fetch(addressOf(endpoint, draft), {
    method: endpoint.method,
    headers,
    body: endpoint.body?.mediaType === JSON_TYPE ? draft.body : draft.file,
    credentials: token ? "omit" : "same-origin",
    signal,
  }).catch(() => {
    throw new Error("The server cannot be reached.");
  });

  const { status, body } = response;
  const mediaType = response.headers.get("Content-Type") ?? "";

  if (body && mediaType.startsWith("text/event-stream")) {
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    let text = "";

    try {
      for (let piece: string | undefined = ""; piece !== undefined; ) {
        text = (text + piece).slice(-MOST_STREAM_CHARACTERS);
        onAnswer({ status, text, isLive: true });
        piece = (await reader.read()).value;
      }
    } finally {
      onAnswer({ status, text });
    }
  } else if (/^$|^text\/|json/.test(mediaType)) {
    onAnswer({ status, text: indented(await response.text()) });
  } else {
    onAnswer({ status, text: `${mediaType}, ${counted((await response.blob()).size, "byte")}` });
  }
}
