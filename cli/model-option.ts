import { Option } from 'commander';

export function correctionsOption(): Option {
  return new Option('--corrections <file>', 'phrases and their labels, as CSV or as GET /api/corrections lists them');
}

export function modelOption(): Option {
  return new Option(
    '--model <name|file>',
    'default, afinn, a file that `train` wrote, or a Hugging Face classifier: hf:OWNER/NAME or its folder',
  );
}
