import { Directive, OnDestroy, OnInit } from '@angular/core';
import { fromEvent, Subscription } from 'rxjs';

/** Follows the width of the window. */
@Directive()
export abstract class WindowSizeBase implements OnInit, OnDestroy {
  private resizes?: Subscription;
  protected width = window.innerWidth;

  protected get isNarrow(): boolean {
    return this.width < 600;
  }

  ngOnInit(): void {
    this.resizes = fromEvent(window, 'resize').subscribe(() => (this.width = window.innerWidth));
  }

  ngOnDestroy(): void {
    this.resizes?.unsubscribe();
  }
}
