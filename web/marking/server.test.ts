import { expect, test, vi } from "vitest";
import { type Fetch, OTHER_SERVER, Refusal, Server, STOPPED } from "./server";

test.each([
  [400, '{"error": "Bad"}', new Refusal("Bad")],
  [409, '{"error": "Clash"}', new Refusal("Clash")],
  [503, '{"error": "The disk is full"}', new Error("The disk is full")],
  [403, "<html>", new Error(OTHER_SERVER)],
  [500, "<html>", new Error(STOPPED)],
  [200, '{"cut sho', new Error(STOPPED)],
])("status %i with %s is an error", async (status, body, expected) => {
  const server = new Server(async () => new Response(body, { status }), "token");
  await expect(server.state()).rejects.toStrictEqual(expected);
});

test("a remark is sent with the token, the remark that it replaces and the count", async () => {
  const fetch = vi.fn<Fetch>(async () => new Response("{}"));
  const change = {
    id: "m1",
    public: true,
    words: "Sign",
    deduction: "1",
    deleted: false,
    question: "why",
  };
  await new Server(fetch, "abc").saveRemark(null, change, 0);
  expect(fetch).toHaveBeenCalledExactlyOnceWith("/remarks?token=abc", {
    method: "POST",
    body: '{"id":"m1","public":true,"words":"Sign","deduction":"1","deleted":false,"question":"why","old":null,"count":0}',
  });
});
