import type { ServiceLocator } from "../kernel/service_locator.ts";
import { Watch, type Watcher } from "./watch.ts";

type Follower = Required<Omit<Watcher, "title">>;

interface Audience {
  readonly watch: Watch;
  readonly followers: Set<Follower>;
}

const audiences = /* @__PURE__ */ new WeakMap<ServiceLocator, Audience>();

/**
 * Has a bridge hear of its source, or an ancestor of that, until it stops. They share one binding:
 * with one each, every new bridge would be a commit, after which all the others read the source.
 */
export function followSource(locator: ServiceLocator, follower: Follower): Pick<Watch, "stop"> {
  const audience = audiences.get(locator) ?? newAudience(locator);
  audiences.set(locator, audience);
  audience.followers.add(follower);
  return {
    stop(): void {
      audience.followers.delete(follower);
      if (audience.followers.size > 0) return;
      if (audiences.get(locator) === audience) audiences.delete(locator);
      audience.watch.stop();
    },
  };
}

function newAudience(locator: ServiceLocator): Audience {
  const followers = new Set<Follower>();
  const watch = new Watch(locator, {
    title: "bridges from here",
    ended: () => followers.forEach((each) => each.ended()),
    changed: () => followers.forEach((each) => each.changed()),
  });
  return { watch, followers };
}
