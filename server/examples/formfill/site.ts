/** A made-up agency's complaint form and a job posting, for the adapter in definitions/. */
const PORT = 4762;

const POSTING = "<h1>Night lead</h1><p>Quay & Co seeks a night lead. The pay is competitive.</p>";

const FORM = `<h1>Pay complaint</h1><form method="post" action="/received" enctype="multipart/form-data">
  <fieldset><legend>About you</legend>
    <p><label>Name <input name="yourName"></label>
    <p><label>Email <input name="email" type="email"></label>
    <p><label>Phone <input name="phone" type="tel"></label>
    <p><label>State <select name="state"><option value="">Choose<option value="NY">New York</select></label>
  </fieldset>
  <h2>The employer</h2>
  <p><label>Name <input name="employerName"></label></p>
  <p>What are you to this employer?</p>
  <label><input type="radio" name="role" value="employee"> Employee</label>
  <label><input type="radio" name="role" value="applicant"> Applicant</label>
  <p>Did the posting give a pay range?</p>
  <label><input type="radio" name="range" value="yes"> Yes</label>
  <label><input type="radio" name="range" value="no" onchange="why.hidden = false"> No</label>
  <p><textarea name="why" aria-label="Please explain" hidden></textarea>
  <p><label>Evidence <input type="file" name="evidence" accept=".pdf"></label>
  <p><label>Further comments <textarea name="comments"></textarea></label>
  <p><button>Submit</button>
</form>`;

const PAGES: Record<string, string> = {
  "GET /posting": POSTING,
  "GET /complaint": FORM,
  "POST /received": "<h1>Complaint received</h1>",
};

export function answer({ method, url }: Request): Response {
  const page = PAGES[`${method} ${new URL(url).pathname}`];

  return new Response(`<!doctype html><title>Bay State</title>${page ?? "Not found"}`, {
    status: page ? 200 : 404,
    headers: { "content-type": "text/html; charset=utf-8" },
  });
}

if (import.meta.main)
  console.log(
    `The form is at ${Bun.serve({ hostname: "127.0.0.1", port: PORT, fetch: answer }).url}complaint`,
  );
