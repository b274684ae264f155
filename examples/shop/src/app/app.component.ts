import { Component } from '@angular/core';
import { CartComponent } from './cart/cart.component';
import { CatalogComponent } from './catalog/catalog.component';
import { GalleryComponent } from './gallery/gallery.component';
import { SearchComponent } from './search/search.component';

@Component({
  selector: 'shop-root',
  standalone: true,
  imports: [CartComponent, CatalogComponent, GalleryComponent, SearchComponent],
  template: '<shop-search /><shop-gallery /><shop-catalog /><shop-cart />',
})
export class AppComponent {}
