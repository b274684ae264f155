import { Component } from '@angular/core';
import { CartComponent } from './cart/cart.component';
import { CatalogComponent } from './catalog/catalog.component';
import { GalleryComponent } from './gallery/gallery.component';
import { OfferComponent } from './offer/offer.component';
import { SearchComponent } from './search/search.component';

@Component({
  selector: 'shop-root',
  standalone: true,
  imports: [CartComponent, CatalogComponent, GalleryComponent, OfferComponent, SearchComponent],
  template: `
    <shop-search /><shop-gallery /><shop-offer heading="Tea" /><shop-catalog /><shop-cart />
  `,
})
export class AppComponent {}
