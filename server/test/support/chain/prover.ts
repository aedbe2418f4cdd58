/** Plays a zkTLS prover: it makes the request, applies the matches, and signs nothing. */
export const standInProver = {
  async prove({ url, method, headers, body, paramValues, responseMatches, context }, secrets) {
    const values = { ...paramValues, ...secrets.paramValues };
    const fill = (text) => text.replace(/\{\{(\w+)\}\}/g, (whole, name) => values[name] ?? whole);

    const response = await fetch(fill(url), {
      method,
      headers: { ...headers, ...secrets.headers },
      body: fill(body) || undefined,
      // A real prover's request does not pass through Patchbay.
      readOnly: true,
    });
    if (!response.ok) throw new Error(`The service answered ${response.status}`);

    const text = await response.text();
    const found = {};

    for (const { type, value } of responseMatches) {
      const match =
        type === "regex" ? new RegExp(fill(value), "si").exec(text) : text.includes(fill(value));
      if (!match) throw new Error(`The reply does not match ${value}`);

      Object.assign(found, match.groups);
    }

    const id = crypto.randomUUID();

    return {
      prover: "stand-in",
      id,
      provedAt: new Date(),
      values: found,
      raw: { id, url, headers, context, values: found },
    };
  },
};
