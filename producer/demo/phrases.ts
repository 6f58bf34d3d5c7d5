import type { Sentiment } from '../../core/ports/scorer.ts';

// Every brand, name and post here is invented.

export interface Story {
  hashtag: string;
  /** From -1 to 1: where it pulls the brand's mood. */
  mood: number;
  lines: string[];
}

export interface Brand {
  name: string;
  /** Posts a second on an ordinary day. */
  rate: number;
  mood: number;
  things: string[];
  hashtags: string[];
  stories: Story[];
}

export const BRANDS: Brand[] = [
  {
    name: 'Aerolume',
    rate: 3,
    mood: -0.2,
    things: ['flight', 'crew', 'boarding', 'legroom', 'lounge', 'check-in', 'baggage service', 'wifi'],
    hashtags: ['travel', 'flying', 'airportlife', 'redeye'],
    stories: [
      {
        hashtag: 'AerolumeGrounded',
        mood: -0.9,
        lines: [
          'stuck at the gate for {n} hours, no word from {brand}',
          '{brand} cancelled my flight again, awful',
          'the {brand} queue in {city} is a nightmare',
        ],
      },
      {
        hashtag: 'SeatSale',
        mood: 0.8,
        lines: ['got a great {brand} fare to {city}, so happy', 'this {brand} sale is amazing'],
      },
    ],
  },
  {
    name: 'Kettlewick',
    rate: 2.5,
    mood: 0.45,
    things: ['latte', 'cold brew', 'barista', 'cinnamon bun', 'espresso', 'loyalty card', 'chai', 'new cafe'],
    hashtags: ['coffee', 'tea', 'breakfast', 'morningroutine'],
    stories: [
      {
        hashtag: 'FreeCupDay',
        mood: 0.9,
        lines: [
          'free coffee at {brand}, best day ever',
          'thank you {brand} for the lovely surprise',
          'enjoying my free {brand} {thing} in {city}',
        ],
      },
      {
        hashtag: 'PriceHike',
        mood: -0.8,
        lines: ['{brand} raised prices again, what a rip-off', 'so angry about the new {brand} prices'],
      },
    ],
  },
  {
    name: 'Nimbrel',
    rate: 2,
    mood: 0.1,
    things: ['camera', 'battery', 'update', 'screen', 'charger', 'support team', 'keyboard', 'phone'],
    hashtags: ['tech', 'gadgets', 'photography', 'upgrade'],
    stories: [
      {
        hashtag: 'NimbrelLaunch',
        mood: 0.85,
        lines: [
          'the new {brand} {thing} looks stunning',
          'so excited, just ordered the new {brand}',
          'wow, {brand} nailed this launch',
        ],
      },
      {
        hashtag: 'BatteryDrain',
        mood: -0.85,
        lines: [
          'the {brand} update ruined my battery, dead in {n} hours',
          'my {brand} keeps crashing, terrible update',
        ],
      },
    ],
  },
  {
    name: 'Reelwyn',
    rate: 2.5,
    mood: 0.25,
    things: ['new series', 'documentary', 'app', 'soundtrack', 'season', 'catalogue', 'comedy special', 'pilot'],
    hashtags: ['nowwatching', 'movienight', 'streaming', 'bingewatch'],
    stories: [
      {
        hashtag: 'ReelwynDown',
        mood: -0.9,
        lines: [
          '{brand} is down in {city}, evening ruined',
          'nothing but errors on {brand}, useless',
          '{brand} crashed mid-episode, so frustrating',
        ],
      },
      {
        hashtag: 'HarbourLightsFinale',
        mood: 0.9,
        lines: ['that {brand} finale was perfect', 'what a beautiful ending, bravo {brand}'],
      },
    ],
  },
];

export const ABOUT_BRANDS: Record<Sentiment, string[]> = {
  positive: [
    'the {brand} {thing} is {good}',
    'really love the {thing} from {brand}',
    '{brand} thank you, the {thing} was {good} {when}',
    'so impressed with the {brand} {thing}',
    'happy to say the {brand} {thing} is {good}',
    'big thanks to {brand} in {city}, {good} {thing}',
    "can't stop recommending {brand}, such a {good} {thing}",
    '{brand} made my day, {good} {thing}',
  ],
  neutral: [
    'has anyone tried the {brand} {thing}?',
    '{brand} where do I find details on the {thing}?',
    'reading about the {brand} {thing} {when}',
    '{brand} will announce changes to its {thing} in {n} days',
    'saw a {brand} poster in {city} {when}',
    '{brand} is the {thing} the same in {city}?',
    'writing up my notes on the {brand} {thing}',
  ],
  negative: [
    'the {brand} {thing} is {bad}',
    'so disappointed with the {brand} {thing}',
    '{brand} your {thing} was {bad} {when}',
    'never again, {brand}. {bad} {thing}',
    '{n} days and still no answer from {brand}, {bad} service',
    'the {brand} {thing} is not good at all',
    'I hate what {brand} did to the {thing}',
    'why is the {brand} {thing} always so {bad}?',
  ],
};

export const CHATTER: Record<Sentiment, string[]> = {
  positive: [
    '{good} sunset over {city} {when}',
    'had a {good} walk with the dog {when}',
    'finally finished my project, feeling {good}',
  ],
  neutral: [
    'on the train to {city}',
    '{n} more stops to go',
    'the market in {city} opens at {n}',
    'making soup {when}',
  ],
  negative: ['{bad} traffic in {city} {when}', 'missed the bus again, {bad} start', 'this rain is {bad}'],
};

export const CHATTER_HASHTAGS = ['weather', 'commute', 'books', 'running', 'music', 'gardening', 'football', 'cooking'];

/** Each has its minutes of fame, with no brand behind it. */
export const FADS = [
  'MeteorShower',
  'SourdoughSunday',
  'CityMarathon',
  'PetsAtWork',
  'FirstSnow',
  'PuzzleOfTheDay',
  'OpenAirCinema',
];

export const SLOTS: Record<string, string[]> = {
  good: ['great', 'wonderful', 'fantastic', 'lovely', 'brilliant', 'superb', 'really good', 'delightful'],
  bad: ['terrible', 'awful', 'horrible', 'dreadful', 'disappointing', 'really bad', 'annoying', 'miserable'],
  when: ['today', 'this morning', 'tonight', 'this week', 'yesterday', 'earlier'],
  city: ['Lisbon', 'Osaka', 'Nairobi', 'Toronto', 'Leeds', 'Austin', 'Pune', 'Hamburg', 'Perth', 'Lima'],
  n: ['2', '3', '4', '5', '6', '7'],
};

export const OPENERS = ['', '', '', '', 'honestly, ', 'ok so ', 'update: ', 'well, ', 'just saying: '];

export const ENDINGS: Record<Sentiment, string[]> = {
  positive: ['', '!', '!!', ' 😍', ' 🎉', ' 👏', ' ❤️', ' :)'],
  neutral: [''],
  negative: ['', '.', '...', ' 😡', ' 😞', ' 👎', ' :('],
};

export const HANDLE_STARTS = [
  'amber',
  'quiet',
  'salty',
  'lunar',
  'mossy',
  'brisk',
  'paper',
  'velvet',
  'rusty',
  'polar',
  'tidal',
];
export const HANDLE_ENDS = [
  'otter',
  'finch',
  'maple',
  'comet',
  'badger',
  'pixel',
  'heron',
  'walnut',
  'lantern',
  'fern',
  'yak',
  'kite',
  'moth',
];
