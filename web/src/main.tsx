import { render } from 'preact';

render(<h1>Tagpulse</h1>, document.getElementById('app') as HTMLElement);
