// Made-up sentences. No built-in model covers the first two languages.
export const POLISH = 'Ten pociąg znowu się spóźnił i nikt nam niczego nie powiedział';
export const DUTCH = 'De trein was vandaag weer te laat en niemand heeft ons iets verteld';
export const ENGLISH = 'The train was late again and it is awful that nobody told us';
