import '@fontsource-variable/inter';
import './styles/index.css';
import { render } from 'preact';
import { refreshExplanations } from './posts/explanations.ts';
import { App } from './shell/app.tsx';
import { startShortcuts } from './shell/shortcuts.ts';
import { startAllPosts } from './state/all-posts.ts';
import { startCatalog, tagList } from './state/catalog.ts';
import { startConnection } from './state/connection.ts';
import { storage } from './storage/disk.ts';
import { savedViews } from './views/saved-views.ts';

startCatalog();
startConnection();
startAllPosts();
savedViews.start();
startShortcuts();
storage.start();
// Tags, corrections and the model are one document, so a change to any of them reloads the tags.
tagList.data.subscribe(refreshExplanations);
render(<App />, document.getElementById('app') as HTMLElement);
