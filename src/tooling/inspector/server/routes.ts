/** What the inspector answers, whichever host asks. */
import { refusalOf, type Visit } from "./access.js";
import type { History } from "./history.js";
import type { Settings } from "./options.js";
import { PAGE_SCRIPT, PAGE_STYLE } from "./page.generated.js";

export interface PageAnswer {
  status: number;
  headers: Record<string, string>;
  body: string | Uint8Array<ArrayBuffer>;
}

export interface Question<Request> extends Visit {
  request: Request;
  method: string;
  /** The path of the URL, without its query. */
  path: string;
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  // For the empty icon, without which a browser asks the application for one.
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
];

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": POLICY.join("; "),
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

export class InspectorRoutes<Request> {
  constructor(
    private readonly settings: Settings<Request>,
    private readonly history: History,
  ) {}

  has(path: string): boolean {
    return path === this.settings.path || path.startsWith(`${this.settings.path}/`);
  }

  async answer(question: Question<Request>): Promise<PageAnswer> {
    const route = question.path.slice(this.settings.path.length + 1);
    const refusal = await this.refusalOf(question, route === "");
    if (refusal !== undefined) return answer(403, "text/plain", refusal);
    if (question.method !== "GET" && question.method !== "HEAD") {
      return answer(405, "text/plain", "The inspector answers only GET.", { allow: "GET, HEAD" });
    }
    if (route === "") return answer(200, "text/html", pageOf(question.path));
    if (route === "page.js") return answer(200, "text/javascript", PAGE_SCRIPT);
    if (route === "page.css") return answer(200, "text/css", PAGE_STYLE);
    if (route === "operations") return answer(200, "application/json", JSON.stringify(this.history.summaries()));
    const id = /^operations\/(.+)$/.exec(route)?.[1];
    if (id === undefined) return answer(404, "text/plain", "The inspector has no such page.");
    const record = this.history.find(id);
    return record
      ? answer(200, "application/json", record)
      : answer(404, "text/plain", "That operation has left the history.");
  }

  private async refusalOf(question: Question<Request>, isPage: boolean): Promise<string | undefined> {
    const { authorize } = this.settings;
    if (!authorize) {
      const refusal = refusalOf(question, isPage);
      return refusal && `${refusal} Its option "authorize" replaces that rule.`;
    }
    // Only `true`: a function that gives a refusal, such as a `Response`, must not let anyone in.
    const verdict: unknown = await authorize(question.request);
    return verdict === true ? undefined : "You may not see the inspector.";
  }
}

function answer(status: number, type: string, body: PageAnswer["body"], headers?: PageAnswer["headers"]): PageAnswer {
  return { status, headers: { ...HEADERS, "content-type": `${type}; charset=utf-8`, ...headers }, body };
}

/** Its addresses are relative, so that it also works behind a proxy that adds a prefix. */
function pageOf(path: string): string {
  const folder = path.endsWith("/") ? "." : path.slice(path.lastIndexOf("/") + 1);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bridgewire inspector</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${folder}/page.css">
<script defer src="${folder}/page.js"></script>
<body></body>
</html>
`;
}
