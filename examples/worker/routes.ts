import { type Provider, provider, RequestScoped, Service } from "@locus/di";
import { HttpRequest } from "@locus/di/edge";
import { Route } from "./contracts.ts";
import { Caller, Links } from "./services.ts";

const LINK = new URLPattern({ pathname: "/:slug([a-z0-9\\-]{1,64})" });

const slugOf = (request: Request) => LINK.exec(request.url)?.pathname.groups.slug;

/** Picks a route by name. It holds a provider, so only the route that it picks is made, or loaded. */
@Service({ scope: RequestScoped, inject: [provider(Route), Caller] })
export class Router {
  constructor(private readonly routes: Provider<Route>, private readonly caller: Caller) {}

  async fetch(request: Request): Promise<Response> {
    const name = routeName(request);
    if (name === undefined) return new Response("No such route", { status: 404 });
    if (name !== "follow" && !await this.caller.isAdmin()) {
      return new Response("Send the admin token", { status: 403 });
    }
    return (await this.routes.named(name).getAsync()).respond();
  }
}

function routeName(request: Request): string | undefined {
  const { method, url } = request;
  if (method === "GET" && new URL(url).pathname === "/links.csv") return "report";
  if (slugOf(request) === undefined) return undefined;
  return method === "GET" ? "follow" : method === "PUT" ? "save" : undefined;
}

/** `GET /:slug` redirects to the link's target. */
@Service({ contracts: [Route], name: "follow", scope: RequestScoped, inject: [HttpRequest, Links] })
export class FollowRoute implements Route {
  constructor(private readonly request: Request, private readonly links: Links) {}

  async respond(): Promise<Response> {
    const target = await this.links.find(slugOf(this.request)!);
    return target ? Response.redirect(target) : new Response("No such link", { status: 404 });
  }
}

/** `PUT /:slug` sets it to the URL in the body. */
@Service({ contracts: [Route], name: "save", scope: RequestScoped, inject: [HttpRequest, Links] })
export class SaveRoute implements Route {
  constructor(private readonly request: Request, private readonly links: Links) {}

  async respond(): Promise<Response> {
    const target = URL.parse(await this.request.text());
    if (target?.protocol !== "https:") return new Response("Send an https URL", { status: 400 });
    await this.links.save(slugOf(this.request)!, target.href);
    return new Response(null, { status: 204 });
  }
}
