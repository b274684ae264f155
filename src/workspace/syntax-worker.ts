import { workerData } from 'node:worker_threads';
import { screen, type Screening } from './syntax-screening';
import { giveWay } from './thread-priority';
import { fillShared } from './word-filter';

giveWay();
const screening = workerData as Screening;
fillShared(screening.files, screening.filters);
screen(screening);
