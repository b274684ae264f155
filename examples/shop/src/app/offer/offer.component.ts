import { Component } from '@angular/core';
import { NoticeBase } from './notice-base';

@Component({
  selector: 'shop-offer',
  standalone: true,
  template: '{{ heading }}: {{ price(499) }} <button (click)="dismiss()">No thanks</button>',
})
export class OfferComponent extends NoticeBase {}
