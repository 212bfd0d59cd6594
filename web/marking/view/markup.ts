// Makes elements from the grader's markup, in which the students' text is already escaped.
import { element, findAll } from "../../shared/dom";
import type { Server } from "../server";

/** Nothing in a template loads, so our files get the token before they are asked for. */
export function markup(server: Server, text: string): DocumentFragment {
  const { content } = element("template", { innerHTML: text });
  const addressIn = (part: Element, attribute: string) =>
    server.address(part.getAttribute(attribute) ?? "");
  for (const link of findAll<HTMLAnchorElement>(content, "a[href]")) {
    if (link.className === "file") link.href = addressIn(link, "href");
    link.setAttribute("target", "_blank");
    link.setAttribute("rel", "noopener");
  }
  for (const picture of findAll<HTMLImageElement>(content, "img:not([src^='data:'])")) {
    picture.src = addressIn(picture, "src");
  }
  for (const holder of findAll(content, "[data-pdf]")) {
    const src = `${addressIn(holder, "data-pdf")}#navpanes=0&view=FitH`;
    holder.append(element("iframe", { src, title: "A PDF that was handed in" }));
  }
  for (const heading of findAll(content, "h4")) heading.setAttribute("aria-level", "3");
  return content;
}
