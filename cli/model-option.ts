import { Option } from 'commander';

export function modelOption(): Option {
  return new Option('--model <name|file>', 'the sentiment model: default, afinn, or a file that `train` wrote');
}
