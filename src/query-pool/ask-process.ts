// Answers the server's questions. Raw SQL is none of them, so it is never run on another's behalf.
import { QUESTIONS } from '../query/database.js';
import { questionNamed } from '../query/question.js';
import { countUpTo } from '../query/rows.js';
import { answerCalls } from './answer.js';
import { pageAfterMark } from './marks.js';

answerCalls((reader, { method, options, page, count }) => {
  const question = questionNamed(QUESTIONS, method);
  if (page) return pageAfterMark(reader, question, options, page);
  if (!count) return question.answer(reader, options);
  return countUpTo(question.answer(reader, { ...options, wanted: Number.POSITIVE_INFINITY }) as unknown[], () => 1);
});
