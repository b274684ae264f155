import { Directive, EventEmitter, HostBinding, Input, Output } from '@angular/core';

@Directive()
export abstract class NoticeBase {
  @Input() heading = '';
  @Output() dismissed = new EventEmitter<void>();
  @HostBinding('hidden') isDismissed = false;

  protected dismiss(): void {
    this.isDismissed = true;
    this.dismissed.emit();
  }

  protected price(cents: number): string {
    return `€${(cents / 100).toFixed(2)}`;
  }
}
