import { Component } from '@angular/core';
import { WindowSizeBase } from '../shared/window-size-base';

@Component({
  selector: 'shop-gallery',
  standalone: true,
  templateUrl: './gallery.component.html',
})
export class GalleryComponent extends WindowSizeBase {
  protected get columns(): number {
    return Math.max(1, Math.floor(this.width / 300));
  }
}
