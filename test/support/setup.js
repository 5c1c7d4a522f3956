// Runs before each test file.
import { keepThreads } from './warm-threads.cjs';

keepThreads(true);
