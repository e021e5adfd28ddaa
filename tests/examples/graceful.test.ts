import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { connect } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { describe, it } from "node:test";
import { withBuildDir } from "../../scripts/project.ts";
import { launchArguments } from "../support/subprocess.ts";

const MAIN = new URL("../../examples/graceful/main.ts", import.meta.url);
const TIME_LIMIT_MS = 60_000;

/** Lends `use` the example, running as a process and accepting requests. */
function withServer(use) {
  return withBuildDir(async (dir) => {
    const notes = join(dir, "notes.txt");
    const child = spawn(process.execPath, [...await launchArguments(MAIN, dir), notes], {
      stdio: ["ignore", "pipe", "pipe"],
    });
    const timer = setTimeout(() => child.kill("SIGKILL"), TIME_LIMIT_MS);
    const exited = once(child, "close");
    let output = "";
    let errors = "";
    child.stdout.setEncoding("utf8").on("data", (text) => output += text);
    child.stderr.setEncoding("utf8").on("data", (text) => errors += text);
    const printed = async (pattern) => {
      while (!pattern.test(output)) {
        const more = once(child.stdout, "data").then(() => true);
        if (!await Promise.race([more, exited.then(() => false)])) {
          throw new Error(`It exited without printing ${pattern}:\n${output}${errors}`);
        }
      }
      return output.match(pattern);
    };
    const sockets = [];
    try {
      const port = Number((await printed(/accepting on http:\/\/127\.0\.0\.1:(\d+)\n/))[1]);
      await use({
        // On Deno, a child that had child.kill() is said to have died of it, however it exits.
        send: (signal) => process.kill(child.pid, signal),
        exited,
        printed,
        notes: () => readFile(notes, "utf8"),
        lines: () => output.replace(`:${port}`, "").trimEnd().split("\n"),
        async open() {
          const socket = connect(port, "127.0.0.1").setEncoding("utf8");
          sockets.push(socket);
          await once(socket, "connect");
          return socket;
        },
      });
    } finally {
      for (const socket of sockets) socket.destroy();
      child.kill("SIGKILL");
      await exited;
      clearTimeout(timer);
    }
  });
}

/** Sends half of a request, which stays in flight until the test sends the rest. */
async function beginRequest(server) {
  const socket = await server.open();
  let response = "";
  socket.on("data", (text) => response += text).on("error", (error) => response += error);
  const closed = new Promise((resolve) => socket.on("close", () => resolve(response)));
  socket.write("POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 8\r\n\r\nbuy ");
  await server.printed(/a request began/);
  return {
    socket,
    finish() {
      socket.write("milk");
      return closed;
    },
  };
}

describe("examples/graceful", () => {
  for (const signal of ["SIGTERM", "SIGINT"]) {
    it(`on ${signal} stops accepting, drains, closes the store and exits`, () =>
      withServer(async (server) => {
        const request = await beginRequest(server);
        server.send(signal);
        await server.printed(/not accepting/);
        await assertRejects(() => server.open(), Error, "ECONNREFUSED");
        const response = await request.finish();
        assertStringIncludes(response, "HTTP/1.1 201");
        assertStringIncludes(response, "saved\n");
        assertEquals(await server.exited, [0, null]);
        assertEquals(server.lines(), [
          "store: open",
          "listener: accepting on http://127.0.0.1",
          "listener: a request began",
          `${signal}: stopping`,
          "listener: not accepting, 1 in flight",
          "store: saved a note",
          "listener: drained",
          "store: closed",
          "stopped",
        ]);
        assertEquals(await server.notes(), "buy milk\n");
      }));
  }

  it("exits when the client that it waits for goes away", () =>
    withServer(async (server) => {
      const request = await beginRequest(server);
      server.send("SIGTERM");
      await server.printed(/not accepting/);
      request.socket.destroy();
      assertEquals(await server.exited, [0, null]);
      assertEquals(server.lines().slice(-3), ["listener: drained", "store: closed", "stopped"]);
      assertEquals(await server.notes(), "");
    }));

  it("ends at once on a second signal", () =>
    withServer(async (server) => {
      await beginRequest(server);
      server.send("SIGTERM");
      await server.printed(/not accepting/);
      server.send("SIGTERM");
      assertEquals(await server.exited, [1, null]);
    }));
});
