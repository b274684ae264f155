import { Component, inject, OnDestroy, OnInit } from '@angular/core';
import { takeUntil } from 'rxjs';
import { BaseComponent } from '../shared/base.component';
import { ShopService } from '../shared/shop.service';

@Component({
  selector: 'shop-cart',
  standalone: true,
  template: `{{ isLoading ? 'Loading' : count(items.length, 'item') }}`,
})
export class CartComponent extends BaseComponent implements OnInit, OnDestroy {
  private readonly shop = inject(ShopService);
  protected items: string[] = [];

  ngOnInit(): void {
    this.startLoading();
    this.shop.cart$.pipe(takeUntil(this.destroy$)).subscribe((items) => {
      this.items = items;
      this.stopLoading();
    });
  }

  override ngOnDestroy(): void {
    localStorage.setItem('cart', JSON.stringify(this.items));
  }
}
