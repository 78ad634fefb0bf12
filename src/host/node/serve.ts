/** Serves a folder of static files to this machine alone. */
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { extname, join, sep } from "node:path";

export const LOOPBACK = "127.0.0.1";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".txt": "text/plain; charset=utf-8",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
};
/** A page states its own policy. A Worker takes that of its script: it may compile solvers and load the translator, and may reach nothing else. */
const SCRIPT_POLICY = { "Content-Security-Policy": "default-src 'none'; script-src 'self' 'unsafe-eval'" };

/** The files are read at the start, so no request is ever turned into a path. */
export function serve(folder: string, port: number): Promise<Server> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => extname(name) in TYPES);
  const files = new Map(names.map((name) => [`/${name.replaceAll(sep, "/")}`, readFileSync(join(folder, name))]));
  // A browser keeps each file while this server runs, so several Workers load their script once.
  const tag = `"${Date.now()}"`;
  const server = createServer(({ method, url = "", headers }, response) => {
    const path = url.replace(/\?.*/, "").replace(/\/$/, "/index.html");
    const [body, extension] = [files.get(path), extname(path)];
    const kept = { ETag: tag, "Cache-Control": "no-cache", ...(extension === ".js" && SCRIPT_POLICY) };
    if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
    else if (!body) response.writeHead(404).end("There is no such page.\n");
    else if (headers["if-none-match"] === tag) response.writeHead(304, kept).end();
    else response.writeHead(200, { "Content-Type": TYPES[extension], ...kept }).end(body);
  });
  return new Promise((resolve, reject) => server.once("error", reject).listen(port, LOOPBACK, () => resolve(server)));
}
