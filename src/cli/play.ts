import type { AddressInfo } from "node:net";
import { Command } from "commander";
import { packagePath } from "../host/node/package.ts";
import { InputError } from "../numerics/errors.ts";

/** The same port each time keeps links to the playground alive. */
const PORT = 4747;

export const playCommand = new Command("play")
  .description("serve the playground and the manual to a browser on this machine")
  .option("--port <number>", `the port, or 0 for any (default: ${PORT}, or any if that is taken)`)
  .action(async ({ port }: { port?: string }) => {
    if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 2 ** 16))
      throw new InputError(`"${port}" is no port.`, "Give a whole number from 0 to 65535.", ["port"]);
    const { LOOPBACK, serve } = await import("../host/node/serve.ts");
    const folder = packagePath("dist", "playground");
    const server = await serve(folder, Number(port ?? PORT)).catch(({ code }: NodeJS.ErrnoException) => {
      if (port === undefined) return serve(folder, 0);
      throw new InputError(`port ${port} cannot be used (${code}).`, "Choose another, or leave this out.", ["port"]);
    });
    const address = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
    process.stdout.write(`The playground is at ${address}\nPress Ctrl-C to stop.\n`);
  });
