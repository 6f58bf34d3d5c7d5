// Model-written lists of words that name no subject, spelled as tokens are: folded, and without apostrophes.

const wordsOf = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

export const ENGLISH_FILLER = wordsOf(`
  a about above actually after again against ago ah all almost already also always am amp an and another any anyone
  anything anyway are arent around as at away b back bc be because been before being below between both but by c came can
  cannot cant come comes coming could couldnt d did didnt do does doesnt doing done dont down during e each either else
  enough etc even ever every everyone everything f few for from g get gets getting give go goes going gone gonna got gotta
  gt guy guys h had hadnt haha has hasnt have havent having he hello her here hers herself hes hey hi him himself his how
  however htt http https i id if ill im in into is isnt it its itself ive j just k keep know l least less let lets like
  ll lmao lol look looks lot lt m made make makes making many may maybe me might mine more most mt much must my myself n
  need needs neither never next no nor not nothing now o of off oh ok okay omg on once one only onto or other others our
  ours out over own p per please pls plz put q quite r rather re really right rt s said same say saying says see seems
  she shes should shouldnt since so some someone something soon still such sure t take tell than that thats the their
  theirs them themselves then there theres these they theyre thing things think this tho those though through thru til
  till to too told try trying u under until up upon ur us use v ve very via vs w wanna want wants was wasnt way we well
  went were werent what whats when where whether which while who whom whose why will with within without wont would
  wouldnt x y ya yall yeah yes yet you youre your yours yourself z
  able ask asked due find help people use used using work working works
  today tomorrow tonight yesterday day days night morning week time last first two new 1st 2nd 3rd 4th 5th 6th 7th 8th 9th
  monday tuesday wednesday thursday friday saturday sunday`);

/** Spanish, Portuguese, French, Italian, German, Dutch, Indonesian, Turkish, Russian, Arabic, Hindi and Korean. */
export const OTHER_FILLER = wordsOf(`
  algo aquí así cada como cómo cuando de del desde donde el él ella ellos en entre eres es esa ese eso esta está están
  estas este esto estos estoy fue ha hace hasta hoy la las le les lo los más mas mi mis muy nada ni nos nuestra nuestro
  para pero por porque que qué quien se ser si sí sobre su sus también te tiene toda todas todo todos tu tú un una uno yo
  agora ainda ao aos aqui até da das depois dos é ela ele eles em essa esse estou eu foi hoje isso já mais meu minha muito
  na não nao nas nem né os ou pela pelo pq pra quando quem só ser seu sua tá também tem ter tô tudo um uma vai vc você vou
  à ai au aussi aux avec avoir ça ce ces cest cette comme dans des donc du elle est et été être fait il ils je leur lui
  ma mais même mes moi mon ne nous ont où pas peu qu quand qui quoi sa ses sont suis sur ta toi tous tout très une vous
  al alla anche che chi ci cosa dal dalla dei della delle di è gli ho nel nella non perché più questa questo sono sul tutti
  aber als auch auf aus bei beim bin bis dann das dass dem den denn der dich diese dir doch du ein eine einem einen einer
  er es für gibt hab habe haben heute hier ich ihr immer ist ja jetzt kann kein keine mal mehr mein meine mich mir mit
  nach nicht noch nur oder schon sehr sein sich sie sind über und uns vom von vor wenn wer werden wie wieder wir wird zu
  zum zur aan bij dat deze dit een geen heb heeft het ik maar mijn naar niet nog ook op uit voor wat wel zijn
  ada adalah aja akan aku atau banget bisa buat dalam dari dengan gak ga gue ini itu jadi juga kalau kalo kami kamu karena
  ke kita lagi lebih mau nya pada saja sama saya sih sudah tapi tidak udah untuk yang yg
  ama bana beni bir biz bu çok daha değil diye gibi için ile kadar ki mı mu olan olarak sen şey şu yok
  а без бы был была было быть в вам вас во вот все всё вы где да даже для до его ее если есть еще ещё же за и из или их
  к как когда кто ли меня мне мой мы на нас не нет ни но ну о он она они от очень по просто с сегодня так там тебе тебя
  то только тут ты у уже что чтобы это я
  أن إلى إن ان الى التي الذي اللي انا أنا او أو بس بعد بين على عن في كان كل لا لم لو ما مش مع من هذا هذه هو هي و ولا يا
  आप इस एक और कर का कि की के को जो तो था नहीं ने पर भी में मैं यह ये से हम ही हैं है हो hai hain ka ko kya nahi bhi aur
  거 것 그 그냥 그리고 근데 나 나는 내 내가 너무 다 더 또 많이 뭐 수 안 오늘 왜 이 이거 이런 있는 있다 잘 저 정말 좀 진짜 하는 한`);

/** These say something in English, so they are filler only beside a word of `OTHER_FILLER`. */
export const AMBIGUOUS_FILLER = wordsOf(
  'ben car com con dan die era hat hay man met nu par pour sans sea sin solo son ton van var war',
);

/** Particles and pronouns in Chinese. A pair of characters with one of these is seldom a word. */
export const FILLER_CHARACTERS = /[的了是在我你他她们們这這那也就都和吗嗎吧啊呢很不有个個]/;

/** Courtesy, praise and abuse. They tell a mood, but the posts that share one of them share no subject. */
export const MOOD_WORDS = wordsOf(`
  amazing appreciate appreciated awesome awful bad best better cool damn disappointed fuck fucking glad good great happy
  hate hope horrible love loved lovely nice ridiculous sad seriously shit sorry suck sucks terrible thank thanks thx
  wonderful worse worst wow wtf gracias merci obrigada obrigado danke grazie спасибо`);
