import type { Sentiment } from '../../core/ports/scorer.ts';

// Every brand, name and post here is invented.

export interface Story {
  hashtag: string;
  /** From -1 to 1: where it pulls the brand's mood. */
  mood: number;
  /** The post that people repost. */
  viral: string;
  /** They share a few words, as posts about one event do. */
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
        viral:
          'Every Aerolume flight is grounded after a computer failure. Thousands stranded, and a terrible silence from the airline',
        lines: [
          'stranded in {city} for {n} hours, {brand} grounded every flight, {bad}',
          '{brand} computer failure and we are stranded at the gate, {bad} night',
          'my {brand} flight is grounded by a computer failure, what a nightmare',
          'grounded and stranded by {brand}, the queue in {city} is {bad}',
        ],
      },
      {
        hashtag: 'SeatSale',
        mood: 0.8,
        viral: 'Wow, Aerolume is selling half price tickets to every city until midnight. Best seat sale in years',
        lines: [
          'got half price tickets to {city} in the {brand} seat sale, so happy',
          'this {brand} seat sale is {good}, {n} tickets booked',
          'half price to {city}! {good} seat sale, {brand}',
        ],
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
        viral: 'Lovely surprise: Kettlewick is pouring free coffee all day for anyone who brings a reusable cup',
        lines: [
          'free coffee at {brand} with my reusable cup, {good} idea',
          'thank you {brand} for the free coffee {when}, {good} surprise',
          'brought a reusable cup to {brand} in {city} and got free coffee, {good}',
        ],
      },
      {
        hashtag: 'PriceHike',
        mood: -0.8,
        viral: 'Kettlewick raised prices for the third time this year and made the cups smaller. What a disgrace',
        lines: [
          '{brand} raised prices again in {city}, what a rip-off',
          'higher prices and smaller cups at {brand}, {bad}',
          'so angry that {brand} raised prices {when}, and for smaller cups',
        ],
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
        viral: 'The Nimbrel Fold is here, and it is gorgeous. Preorders open today with a folding screen that lasts',
        lines: [
          'the {brand} Fold looks {good}, preorder placed',
          'so excited, my preorder for the {brand} Fold ships in {n} days',
          '{good} launch from {brand}, I want that Fold {when}',
        ],
      },
      {
        hashtag: 'BatteryDrain',
        mood: -0.85,
        viral:
          'Warning: do not install the Nimbrel firmware. Awful battery drain, and the phone overheats in your pocket',
        lines: [
          'battery drain since the {brand} firmware, dead in {n} hours, {bad}',
          'my {brand} overheats with this firmware, {bad} battery drain',
          '{bad} firmware from {brand}, it overheats and the battery drain is worse',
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
        viral:
          'Reelwyn outage: error 503 for everyone in the middle of the match. Terrible timing, and no word from support',
        lines: [
          '{brand} outage in {city}, error 503 and my evening is ruined',
          'nothing but error 503 on {brand} for {n} hours, {bad} outage',
          'another {brand} outage mid-episode {when}, so {bad}',
        ],
      },
      {
        hashtag: 'HarbourLightsFinale',
        mood: 0.9,
        viral: 'The Harbour Lights finale on Reelwyn is the most beautiful hour of television I have ever seen',
        lines: [
          'that Harbour Lights finale on {brand} was {good}',
          'what a beautiful ending to Harbour Lights {when}, bravo {brand}',
          'watched the Harbour Lights finale {n} times, {good} work {brand}',
        ],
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

/** Now and then two accounts send this to one name after another. */
export const SPAM = {
  text: 'Congratulations, you have won a Kettlewick gift card! Claim your prize now',
  authors: ['prize_desk1', 'prize_desk2'],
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
