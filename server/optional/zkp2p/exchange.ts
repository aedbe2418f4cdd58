/** Requests and replies as plain data, whether from a browser, a HAR file or a replay. */

/** Names are in lower case. */
export type HeaderMap = Record<string, string>;

export interface SiteRequest {
  method: string;
  url: string;
  headers: HeaderMap;
  body: string;
}

export interface SiteReply {
  status: number;
  headers: HeaderMap;
  bytes: Uint8Array;
}

export interface Exchange {
  request: SiteRequest;
  reply: SiteReply;
}

export type Send = (request: SiteRequest) => Promise<SiteReply>;

export function isSuccess({ status }: Pick<SiteReply, "status">): boolean {
  return status >= 200 && status < 300;
}

export function textOf(reply: SiteReply): string {
  return decoderFor(reply).decode(reply.bytes);
}

/** UTF-8 comes first, since browsers and HAR files recode a page and leave its declared charset. */
export function decoderFor({ headers, bytes }: SiteReply): TextDecoder {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);

    return new TextDecoder();
  } catch {
    const declared = `${headers["content-type"]} ${Buffer.from(bytes.subarray(0, 2048))}`;

    return decoderNamed(/charset=["']?([\w-]+)/i.exec(declared)?.[1]);
  }
}

function decoderNamed(charset = "windows-1252"): TextDecoder {
  try {
    return new TextDecoder(charset);
  } catch {
    return new TextDecoder();
  }
}
