// The OpenAPI description as a page to read.

import { byId, el, fill } from "./dom.js";

const { paths, components } = await (await fetch("/openapi.json")).json();

function typeOf(schema) {
  const name = schema.$ref?.split("/").pop();
  if (name) return el("a", { href: `#${name}` }, name);
  if (schema.items) return ["list of ", typeOf(schema.items)];
  const kinds = schema.anyOf?.map(typeOf) ?? schema.enum ?? [schema.format ?? schema.type ?? "any"];
  return kinds.map((kind, index) => [index > 0 && " | ", kind]);
}

function fields(entries) {
  const row = ({ name, schema, required }) =>
    el("tr", {},
      el("th", { scope: "row" }, el("code", {}, name), required && " (required)"),
      el("td", {}, typeOf(schema)),
      el("td", {}, schema.description),
    );
  return entries.length > 0 && el("table", { class: "plain" }, el("tbody", {}, entries.map(row)));
}

function route(path, method, { description, parameters = [], requestBody, responses }) {
  const content = (holder) => Object.values(holder?.content ?? {})[0]?.schema;
  const [takes, gives] = [content(requestBody), content(Object.values(responses)[0])];
  return el("section", { class: "card" },
    el("h2", {}, el("code", {}, `${method.toUpperCase()} ${path}`)),
    el("p", {}, description),
    el("p", { class: "quiet" }, takes && ["Takes ", typeOf(takes), ". "], "Gives ", gives ? typeOf(gives) : "a file", "."),
    fields(parameters.filter((parameter) => parameter.in === "query")),
  );
}

function shape([title, { description, properties = {}, required = [] }]) {
  const entries = Object.entries(properties).map(([name, schema]) => ({ name, schema, required: required.includes(name) }));
  return el("section", { class: "card", id: title }, el("h2", {}, title), el("p", {}, description), fields(entries));
}

fill(
  byId("routes"),
  Object.entries(paths).map(([path, methods]) => Object.entries(methods).map((entry) => route(path, ...entry))),
  el("h2", {}, "Shapes"),
  Object.entries(components.schemas).map(shape),
);
