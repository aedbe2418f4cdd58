/** XPath 1.0 over HTML, which is parsed as a browser would parse it. No script of the page runs. */
import { DOMImplementation } from "@xmldom/xmldom";
import { type DefaultTreeAdapterTypes, parse } from "parse5";
import xpath, { type XPathEvaluator } from "xpath";
import type { Span } from "./json";

type Parsed = DefaultTreeAdapterTypes.ParentNode;

const XML_NAME = /^[a-z_][\w.-]*$/i;

/** Throws for what is not XPath 1.0. An unknown function shows only when it is evaluated. */
function compileXPath(path: string): XPathEvaluator {
  return xpath.parse(path);
}

export class HtmlDocument {
  // The two packages describe the same DOM in types of their own.
  private readonly document = new DOMImplementation().createDocument(
    null,
    "",
  ) as unknown as Document;
  private readonly places = new Map<Node, { outer: Span; inner: Span }>();

  constructor(text: string) {
    this.copyChildren(parse(text, { sourceCodeLocationInfo: true }), this.document);
  }

  select(path: string): Node[] {
    return compileXPath(path).select({ node: this.document, isHtml: true });
  }

  textAt(path: string, node: Node = this.document): string | undefined {
    return compileXPath(path).evaluateString({ node, isHtml: true }) || undefined;
  }

  /** The spans of the elements and text nodes that the path selects, with or without their tags. */
  spansAt(path: string, extent: "outer" | "inner"): Span[] {
    return this.select(path).flatMap((node) => {
      const place = this.places.get(node);

      return place ? [place[extent]] : [];
    });
  }

  private copyChildren(from: Parsed, to: Node): void {
    for (const child of from.childNodes) {
      if ("tagName" in child) this.copyElement(child, to);
      else if ("value" in child) this.copyText(child, to);
    }
  }

  private copyElement(from: DefaultTreeAdapterTypes.Element, parent: Node): void {
    const element = this.document.createElement(XML_NAME.test(from.tagName) ? from.tagName : "x");

    for (const { name, value } of from.attrs)
      if (XML_NAME.test(name)) element.setAttribute(name, value);

    if (from.sourceCodeLocation) {
      const { startOffset, endOffset, startTag, endTag } = from.sourceCodeLocation;

      this.places.set(element, {
        outer: [startOffset, endOffset],
        inner: [startTag?.endOffset ?? startOffset, endTag?.startOffset ?? endOffset],
      });
    }

    this.copyChildren(from, parent.appendChild(element));
  }

  private copyText(
    { value, sourceCodeLocation: at }: DefaultTreeAdapterTypes.TextNode,
    parent: Node,
  ): void {
    const text = parent.appendChild(this.document.createTextNode(value));
    if (!at) return;

    const span: Span = [at.startOffset, at.endOffset];
    this.places.set(text, { outer: span, inner: span });
  }
}
