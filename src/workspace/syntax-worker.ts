import { workerData } from 'node:worker_threads';
import { screen, type Screening } from './syntax-screening';

screen(workerData as Screening);
