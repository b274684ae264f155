import { Injectable } from '@angular/core';
import { BehaviorSubject, map, Observable } from 'rxjs';

@Injectable({ providedIn: 'root' })
export class ShopService {
  readonly products$ = new BehaviorSubject(['Buoy', 'Rope', 'Whistle']);
  readonly cart$ = new BehaviorSubject<string[]>([]);

  add(product: string): void {
    this.cart$.next([...this.cart$.value, product]);
  }

  search(text: string): Observable<string[]> {
    return this.products$.pipe(map((products) => products.filter((name) => name.includes(text))));
  }
}
