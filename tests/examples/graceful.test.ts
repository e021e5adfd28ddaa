import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, it } from "node:test";
import { withBuildDir } from "../../scripts/project.ts";
import { startProgram } from "../support/program.ts";

const MAIN = new URL("../../examples/graceful/main.ts", import.meta.url);

/** Lends `use` the example, running as a process and accepting requests. */
function withServer(use) {
  return withBuildDir(async (dir) => {
    const notes = join(dir, "notes.txt");
    await using program = await startProgram(MAIN, dir, [notes]);
    const { send, exited, printed } = program;
    const sockets = [];
    try {
      const accepting = /accepting on http:\/\/127\.0\.0\.1:(\d+)\n/;
      await printed(accepting);
      const port = Number(program.stdout.match(accepting)[1]);
      await use({
        send,
        exited,
        printed,
        notes: () => readFile(notes, "utf8"),
        lines: () => program.stdout.replace(`:${port}`, "").trimEnd().split("\n"),
        async open() {
          const socket = connect(port, "127.0.0.1").setEncoding("utf8");
          sockets.push(socket);
          await once(socket, "connect");
          return socket;
        },
      });
    } finally {
      for (const socket of sockets) socket.destroy();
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
