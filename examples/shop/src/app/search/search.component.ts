import { Component, inject, OnDestroy } from '@angular/core';
import { Subject, takeUntil } from 'rxjs';
import { ShopService } from '../shared/shop.service';

@Component({
  selector: 'shop-search',
  standalone: true,
  template: '<input #box (input)="search(box.value)" /> {{ results.length }} found',
})
export class SearchComponent implements OnDestroy {
  private readonly shop = inject(ShopService);
  private readonly stop$ = new Subject<void>();
  protected results: string[] = [];

  protected search(text: string): void {
    this.stop$.next();
    this.shop
      .search(text)
      .pipe(takeUntil(this.stop$))
      .subscribe((results) => (this.results = results));
  }

  ngOnDestroy(): void {
    this.stop$.next();
  }
}
