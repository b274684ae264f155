import { workerData } from 'node:worker_threads';
import { screen, type Screening } from './syntax-screening';
import { fillShared } from './word-filter';

const screening = workerData as Screening;
fillShared(screening.files, screening.filters);
screen(screening);
