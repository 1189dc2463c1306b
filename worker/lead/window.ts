/** Lets tasks start in the order that they came, each as soon as there is a place for it. */
export class Window {
  private readonly waiting = new Set<() => boolean>();

  /** `findPlace` takes a place and gives it, or gives nothing if there is none yet. */
  enter<Place>(findPlace: () => Place | undefined): Promise<Place> {
    return new Promise((resolve) => {
      this.waiting.add(() => {
        const place = findPlace();
        if (place !== undefined) resolve(place);
        return place !== undefined;
      });
      this.fill();
    });
  }

  /** Starts whatever now has a place. */
  fill(): void {
    for (const tryToStart of this.waiting) {
      if (!tryToStart()) return;
      this.waiting.delete(tryToStart);
    }
  }
}
