import { NgFor } from '@angular/common';
import { Component, inject, OnInit } from '@angular/core';
import { takeUntil } from 'rxjs';
import { BaseComponent } from '../shared/base.component';
import { ShopService } from '../shared/shop.service';

@Component({
  selector: 'shop-catalog',
  standalone: true,
  imports: [NgFor],
  template: `
    <h2>{{ isLoading ? 'Loading' : count(names.length, 'product') }}</h2>
    <button *ngFor="let name of names" (click)="shop.add(name)">{{ name }}</button>
  `,
})
export class CatalogComponent extends BaseComponent implements OnInit {
  protected readonly shop = inject(ShopService);
  protected names: string[] = [];

  ngOnInit(): void {
    this.startLoading();
    this.shop.products$.pipe(takeUntil(this.destroy$)).subscribe((names) => {
      this.names = names;
      this.stopLoading();
    });
  }
}
