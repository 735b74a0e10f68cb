#include "corpus/text/languages.hpp"

#include <array>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::string_view kEnglish =
    // Determiners and quantities
    "a an the this that these those each every either neither another other others such some any "
    "no none all both few fewer little less least many much more most several enough own same "
    "lot lots various certain whole "
    "one ones two three four five six seven eight nine ten first second third last next once twice "
    // Pronouns
    "i me my mine myself we us our ours ourselves you your yours yourself yourselves he him his "
    "himself she her hers herself it its itself they them their theirs themselves "
    "who whom whose which what whoever whichever whatever anybody anyone anything everybody "
    "everyone everything nobody nothing somebody someone something thing things "
    // Prepositions
    "about above according across after against along alongside amid among amongst around as at "
    "before behind below beneath beside besides between beyond by concerning despite down during "
    "except for from in inside into like near of off on onto out outside over past per regarding "
    "since through throughout till to toward towards under unlike until unto up upon versus via "
    "with within without "
    // Conjunctions and linking words
    "and or nor but so yet if unless because although though while whilst whereas whether than "
    "then when whenever where wherever whereby wherein why how however hence thus therefore "
    "thereby therein thereof thereafter hereby herein moreover furthermore nevertheless "
    "nonetheless otherwise meanwhile instead accordingly consequently also too anyway anyhow "
    // Auxiliaries and their contractions
    "am is are was were be been being have has had having do does did doing done can cannot could "
    "may might must shall should will would ought "
    "ain't aren't isn't wasn't weren't haven't hasn't hadn't don't doesn't didn't can't couldn't "
    "mustn't needn't shan't shouldn't won't wouldn't dont doesnt didnt isnt cant "
    "i'm i've i'd i'll we're we've we'd we'll you're you've you'd you'll he'd he'll she'd she'll "
    "it'd it'll they're they've they'd they'll that'll there'll who'd who'll who've "
    "could've should've would've "
    // Adverbs of time, place and degree
    "not never always often sometimes usually ever again already still just now soon later ago "
    "here there anywhere everywhere nowhere somewhere elsewhere away back forth further together "
    "very quite rather really almost nearly only even else well somewhat somehow maybe perhaps "
    "probably possibly certainly definitely actually simply merely mainly mostly especially "
    "particularly entirely exactly clearly obviously apparently currently indeed likely "
    // Verbs of little content
    "get gets got gotten getting go goes went gone going come comes came coming make makes made "
    "making take takes took taken taking give gives gave given giving put puts let lets keep keeps "
    "kept say says said saying tell tells told ask asks asked see sees saw seen seeing look looks "
    "looked looking seem seems seemed know knows knew known think thinks want wants wanted need "
    "needs needed try tries tried trying use uses used using become becomes became able "
    // Courtesies, fillers and abbreviations
    "yes yeah oh ok okay hi hello please thank thanks sure way ways "
    "mr mrs ms etc eg ie vs et al re "
    // What web addresses and markup leave behind
    "http https www com edu org html br nbsp quot amp";

// Articles, pronouns, prepositions, conjunctions, auxiliaries and the commonest adverbs.
constexpr std::array<Language, 30> kLanguages = {{
    {"en", "English", kEnglish},
    {"ar", "Arabic",
     "في من إلى الى على عن مع بين حتى منذ عند لدى نحو خلال ضد دون بعد قبل فوق تحت حول أمام و "
     "أو او ثم لكن بل أم إذا اذا إذ لو لأن كما حيث أن ان إن أنه انه أنها لا لم لن ما ليس قد "
     "لقد سوف هل كان كانت كانوا يكون تكون هو هي هم هن هما أنا نحن أنت أنتم هذا هذه ذلك تلك "
     "هؤلاء هنا هناك الذي التي الذين كل بعض غير أي أكثر أيضا جدا فقط كيف متى أين لماذا له "
     "لها لهم به بها فيه فيها منه منها عليه عليها إليه وفي ومن وعلى وقد وهو وهي ولا ولم وأن "
     "وكان قال وقال تم يتم إلا مثل عندما بينما"},
    {"ca", "Catalan",
     "el la els les un una uns unes al als del dels pel pels de en amb per sense sobre sota "
     "entre fins des cap contra durant segons i o ni però sinó que què qui quan on com "
     "perquè si doncs mentre jo tu ell ella nosaltres vosaltres ells elles em et es ens us "
     "li hi ho se meu meva teu seu seva seus seves nostre nostra aquest aquesta aquests "
     "aquestes aquell aquella això allò és són era eren ser estat està estan ha han he hem "
     "havia haver va van fer fa pot no sí més menys molt molts també només ja encara ara "
     "aquí així tot tota tots totes altre altres cada mateix després abans l' d' s' n' m' t'"},
    {"cs", "Czech",
     "a i ani ale nebo či však že aby když protože pokud jestli než jak jako tak také též "
     "tedy proto v ve na do od z ze s se k ke o u po pro při za před nad pod mezi bez přes "
     "podle proti kolem já ty on ona ono my vy oni mě mi mne tě ti ho mu jej ji jí je jim "
     "jich nám nás vám vás si sebe můj tvůj jeho její náš váš jejich svůj své svou ten ta to "
     "toho tom tomu tím tento tato toto této tyto který která které kteří kterou co kdo kde "
     "kdy proč být jsem jsi jsme jste jsou byl byla bylo byli byly bude budou by bych není "
     "má mají mít měl může ne ano už již ještě jen pouze až více velmi tam tady zde pak "
     "všechno všichni každý"},
    {"da", "Danish",
     "og eller men så at hvis når da fordi som end mens i på til af for fra med om ved over "
     "under efter før mod uden mellem gennem hos ind ud op ned en et den det de denne dette "
     "disse jeg du han hun vi mig dig ham hende os jer dem sig min mit mine din dit hans "
     "hendes vores deres sin sit sine man der her hvor hvad hvem hvordan hvorfor er var være "
     "været har havde have haft bliver blev blive blevet kan kunne skal skulle vil ville må "
     "får fik gør siger sagde ikke ingen intet noget nogen nogle alle alt hver anden andet "
     "andre meget mange mere mest også kun nu jo nok selv igen allerede endnu aldrig altid "
     "sådan både dog lidt"},
    {"de", "German",
     "der die das den dem des ein eine einer eines einem einen kein keine keiner keinen "
     "keinem dieser diese dieses diesem diesen jener jene jeder jede jedes jedem jeden alle "
     "allen aller alles allem einige viele vielen viel mehr wenig weniger andere anderen "
     "anderer anderem beide beiden solche ich du er sie es wir ihr mich dich sich uns euch "
     "mir dir ihm ihn ihnen man mein meine meinen meiner dein deine sein seine seiner seinen "
     "seinem seines ihre ihrer ihren ihrem ihres unser unsere unserer euer wer was wen wem "
     "welche welcher welches dessen deren denen etwas nichts selbst ab an am ans auf aus "
     "außer bei beim bis durch für gegen hinter im in ins laut mit nach neben ohne seit "
     "statt trotz über um unter vom von vor während wegen zu zum zur zwischen und oder aber "
     "sondern denn doch dass weil wenn als wie ob obwohl damit sowie bin bist ist sind seid "
     "war waren gewesen sei seien wäre habe hast hat haben hatte hatten hätte gehabt werde "
     "wird werden wurde wurden worden würde würden kann können konnte konnten könnte muss "
     "müssen musste soll sollen sollte sollten will wollen wollte darf gibt gab geht kommt "
     "machen macht sagt sagte nicht nie immer wieder schon bereits noch nur auch sehr so "
     "ganz gar etwa rund fast eher eben ja nein nun jetzt dann da dort hier wo wann warum "
     "also jedoch allerdings zwar dabei dafür dagegen daher danach daran darauf darüber "
     "davon dazu deshalb zudem einmal mal erst zwei drei vier fünf erste ersten"},
    {"el", "Greek",
     "ο η το οι τα του της των τον την τη τους τις ένας μία μια ένα ενός μιας σε στο στη "
     "στην στον στα στις στους στου στης από για με προς κατά μετά παρά χωρίς ως μέχρι πριν "
     "μεταξύ και κι ή αλλά όμως ούτε ότι πως που αν όταν ενώ γιατί επειδή όπως ώστε να θα "
     "δεν δε μη μην ας εγώ εσύ εμείς εσείς μου σου μας σας αυτός αυτή αυτό αυτοί αυτές αυτά "
     "αυτού αυτής αυτών οποίος οποία οποίο οποίες ποιος τι πού πώς πότε είμαι είναι ήταν έχω "
     "έχει έχουν είχε είχαν μπορεί πρέπει όχι ναι πολύ πιο μόνο ακόμα ακόμη ήδη επίσης εδώ "
     "εκεί τώρα τότε έτσι κάθε όλα όλοι όλες άλλο άλλα κάτι"},
    {"es", "Spanish",
     "el la lo los las un una unos unas al del a ante bajo con contra de desde durante en "
     "entre hacia hasta para por según sin sobre tras y e o u ni pero sino aunque porque "
     "pues que si como cuando donde mientras qué quién quien quienes cuál cual cuales cómo "
     "cuándo dónde yo tú él ella ello nosotros vosotros ellos ellas usted ustedes me te se "
     "nos os le les mí ti sí mi mis tu tus su sus nuestro nuestra nuestros nuestras este "
     "esta esto estos estas ese esa eso esos esas aquel aquella ser soy eres es somos son "
     "era eran fue fueron sido sea será sería siendo estar estoy está estamos están estaba "
     "estaban haber he has ha hemos han había habían hay tener tengo tiene tienen tenía "
     "hacer hace hizo puede pueden dijo dice va no nunca siempre ya aún todavía también muy "
     "más menos tan tanto solo sólo así aquí allí ahora entonces luego después antes además "
     "bien todo toda todos todas otro otra otros otras mismo misma cada algo algún alguna "
     "algunos nada nadie mucho mucha muchos muchas poco uno dos tres vez"},
    {"fa", "Persian",
     "و یا اما ولی که اگر چون تا زیرا هم نیز را از به با در بر برای بی بدون روی زیر بین میان "
     "پس پیش بعد قبل درباره من تو او ما شما آنها آنان وی خود این آن همین همان چه چرا کجا "
     "چگونه هر همه هیچ چند برخی دیگر یک دو است هست نیست هستند بود بودند بوده باشد شد شده شود "
     "میشود کرد کرده کند کنند کردن میکند دارد دارند داشت خواهد گفت می نمی ها های ای نه بله "
     "خیلی بسیار بیشتر فقط هنوز حتی باید"},
    {"fi", "Finnish",
     "ja sekä tai vai mutta vaan että jotta koska kun jos vaikka kuin eli sillä siis minä "
     "sinä hän me te he minun sinun hänen meidän teidän heidän minua häntä heitä minulla "
     "hänellä se sen sitä siitä siinä siihen ne niiden niitä tämä tämän tätä tässä tästä "
     "nämä näitä tuo joka jonka jota jossa josta jotka joiden joita mikä mitä missä miksi "
     "miten kuka itse olla olen olet on olemme ovat oli olivat ollut olleet olisi ole ei en "
     "et emme eivät voi pitää tulee saa sanoo kanssa mukaan jälkeen ennen aikana yli alla "
     "ilman kautta vuoksi myös vain jo vielä nyt sitten niin näin aina koskaan hyvin paljon "
     "enemmän kuitenkin ehkä ihan kyllä noin kaikki koko jokin jotain muut muun muita yksi "
     "kaksi"},
    {"fr", "French",
     "le la les un une des du de au aux ce cet cette ces mon ma mes ton ta tes son sa ses "
     "notre nos votre vos leur leurs je tu il elle on nous vous ils elles me te se moi toi "
     "soi lui eux y en celui celle ceux celles ceci cela ça qui que quoi dont où quel quelle "
     "quels quelles lequel laquelle à après avant avec chez contre dans depuis dès entre "
     "jusque par parmi pendant pour sans selon sous sur vers et ou mais donc or ni car si "
     "comme quand lorsque parce puis puisque être suis es est sommes êtes sont était étaient "
     "été étant sera seront serait soit fut avoir ai as a avons avez ont avait avaient eu "
     "ayant aura aurait faire fait font peut peuvent doit faut va dit ne pas plus moins non "
     "oui jamais toujours déjà encore aussi très trop bien peu beaucoup assez alors ainsi "
     "ici là comment pourquoi tout toute tous toutes autre autres même mêmes chaque quelque "
     "quelques plusieurs aucun rien deux trois aujourd'hui l' d' j' m' t' s' n' c' qu' "
     "jusqu' lorsqu' puisqu'"},
    {"he", "Hebrew",
     "של את על אל עם מן בין עד אחרי לאחר לפני תחת בלי ללא לפי אצל כמו כדי או אבל אך אלא אם "
     "כי אשר כאשר גם רק אף אני אתה הוא היא אנחנו אתם הם הן לי לך לו לה לנו להם בו בה אותו "
     "אותה אותם שלי שלו שלה שלנו שלהם זה זו זאת אלה אלו הזה מה מי איך למה איפה מתי היה היתה "
     "הייתה היו יהיה להיות יש אין לא כן כל כמה יותר מאוד עוד כבר אז כך שם כאן עכשיו אחד אחת "
     "ולא שלא שהוא"},
    {"hi", "Hindi",
     "का के की को में से पर ने तक लिए साथ बाद पहले द्वारा बिना बीच और या लेकिन परंतु कि अगर "
     "यदि तो क्योंकि जब तब भी ही मैं हम तुम आप वह वे यह ये वो मुझे हमें उसे उन्हें इसे उस उन "
     "इस इन उसके उसकी उनके उनकी इसके उन्होंने मेरा मेरे अपना अपने अपनी जो जिस क्या कौन क्यों "
     "कैसे कहाँ है हैं हूँ हो था थे थी होता होती होने हुआ हुई हुए कर करना करने करते करता "
     "किया गया गई गए जा जाता रहा रही रहे सकता सकते दिया कहा नहीं न बहुत कुछ कोई सब सभी एक दो "
     "अब यहाँ वहाँ फिर ऐसा जैसे वाले"},
    {"hu", "Hungarian",
     "a az egy és vagy de hanem hogy ha mert mint amikor míg pedig sem se is tehát azonban "
     "illetve valamint én te ő mi ti ők engem őt nekem neki nekünk maga ez ezt azt ezek azok "
     "ennek annak ebben abban erre arra ezzel azzal aki akik ami amit amely amelyek ahol ki "
     "mit hol mikor miért hogyan van vannak volt voltak lesz lenne lett lehet kell nincs "
     "vagyok fog nem ne igen már még csak nagyon most majd akkor itt ott így úgy ilyen olyan "
     "mindig soha talán meg el fel le be át után előtt alatt között szerint miatt által "
     "nélkül ellen mellett minden sok több más másik valami semmi két első"},
    {"id", "Indonesian",
     "yang dan atau tetapi tapi namun serta karena jika kalau bahwa agar supaya sehingga "
     "ketika saat sementara maka di ke dari pada dalam untuk bagi dengan oleh tentang "
     "terhadap antara atas hingga sampai sejak setelah sebelum tanpa sebagai seperti secara "
     "kepada menurut saya aku kamu anda dia ia kami kita mereka ini itu tersebut sini sana "
     "apa siapa mana kapan mengapa bagaimana adalah ialah merupakan ada menjadi akan telah "
     "sudah sedang masih belum pernah dapat bisa harus mau tidak tak bukan jangan ya juga "
     "pun hanya saja sangat lebih paling lagi lalu kemudian semua setiap banyak beberapa "
     "para sebuah seorang suatu satu dua lain yaitu hal kata"},
    {"it", "Italian",
     "il lo la i gli le un uno una di a da in con su per tra fra del dello della dei degli "
     "delle al allo alla ai agli alle dal dalla dai dalle nel nello nella nei negli nelle "
     "sul sulla sui sulle senza verso contro dopo prima durante e ed o ma però anche né se "
     "che perché come quando dove mentre quindi chi cui quale quali cosa io tu lui lei noi "
     "voi loro mi ti si ci vi ne me te sé mio mia tuo tua suo sua suoi sue nostro nostra "
     "questo questa questi queste quello quella quelli quelle quel ciò essere sono sei è "
     "siamo era erano fu stato stata stati sia sarà sarebbe avere ho hai ha abbiamo hanno "
     "aveva avevano fare fa fatto può possono deve viene detto non no sì più meno molto "
     "molti poco tanto troppo già ancora sempre mai solo poi ora qui così bene proprio tutto "
     "tutta tutti tutte altro altra altri altre ogni stesso qualche alcuni niente due tre l' "
     "un' d' c' dell' all' dall' nell' sull' quest' quell'"},
    {"ja", "Japanese",
     "これ それ あれ どれ この その あの どの ここ そこ どこ こう そう どう こと "
     "もの ため よう とき ところ ほう わけ から まで より など だけ ほど しか "
     "でも ので のに けど ながら について として によって により において という "
     "といった では には とは への での また そして しかし ただし および または "
     "さらに つまり です ます でした ました ません だっ であ ある あり あっ いる "
     "いた いて いま いない する した して しま され させ れる られ られる なる "
     "なり なっ ない なく なか なかっ でき できる いう おり てい てき った って "
     "まし ませ たり たち とても もう まだ すべて 私 僕 彼 彼女 何 的 等 中 方"},
    {"ko", "Korean",
     "그리고 그러나 하지만 그런데 그래서 따라서 또한 또는 및 혹은 즉 이런 그런 "
     "저런 이러한 그러한 어떤 모든 여러 다른 같은 이것 그것 여기 거기 나는 내가 "
     "저는 제가 우리 우리는 그는 그가 그의 그녀 그들 이는 이를 것은 것이 것을 "
     "것으로 것이다 있다 있는 있고 있어 있을 있었다 있습니다 없다 없는 한다 하는 "
     "하고 하며 하여 해서 했다 합니다 된다 되는 됐다 되었다 이다 입니다 아니다 "
     "아니라 않는 않았다 위해 위한 대해 대한 통해 따라 의해 때문에 함께 등을 등의 "
     "매우 가장 너무 모두 다시 이미 아직 바로 많이"},
    {"nl", "Dutch",
     "de het een en of maar want dus dat omdat als toen terwijl dan hoewel aan achter bij "
     "binnen boven door in met na naar naast om onder op over per sinds te tegen tijdens tot "
     "tussen uit van vanaf volgens voor zonder ik jij je u hij zij ze wij we jullie mij me "
     "jou hem haar ons hen hun zich zelf men mijn jouw uw zijn onze deze die dit wie wat "
     "welke waar wanneer waarom hoe ben bent is was waren geweest heb hebt heeft hebben had "
     "hadden word wordt worden werd werden kan kunnen kon zal zullen zou zouden moet moeten "
     "wil mag gaat gaan komt doen zegt zei niet geen niets iets wel ja nee ook nog al alleen "
     "er hier daar nu zo toch weer heel erg zeer veel meer meest altijd nooit alle alles "
     "elke ander andere twee drie eens"},
    {"no", "Norwegian",
     "og eller men så at å hvis når da fordi som enn mens i på til av for fra med om ved "
     "over under etter før mot uten mellom gjennom hos inn ut opp ned en ei et den det de "
     "denne dette disse jeg du han hun vi dere meg deg ham henne oss dem seg min mitt mine "
     "din ditt hans hennes vår våre deres sin sitt sine man der her hvor hva hvem hvordan "
     "hvorfor er var være vært har hadde ha hatt blir ble bli blitt kan kunne skal skulle "
     "vil ville må får fikk gjør sier sa ikke ikkje ingen noe noen alle alt hver annen annet "
     "andre mye mange mer mest også bare nå jo nok selv igjen allerede ennå aldri alltid "
     "slik både litt"},
    {"pl", "Polish",
     "i a oraz lub albo czy ale lecz jednak ani że żeby aby bo ponieważ gdy kiedy jeśli "
     "jeżeli niż jak jako więc w we z ze na do od o u po za przez przy dla bez nad pod przed "
     "między według podczas ja ty on ona ono my wy oni one mnie mi cię go mu jego jej ją ich "
     "im nas nam was nim niej nich się sobie siebie mój moja twój nasz swój swoje swoich ten "
     "ta to te tego tej tym tych tę taki takie który która które którzy którego której "
     "których którym co kto gdzie dlaczego być jestem jest są był była było byli były będzie "
     "będą by ma mają mieć miał może można został nie tak już jeszcze tylko też także "
     "również bardzo bardziej nawet tu tam teraz wtedy zawsze nigdy wszystko wszyscy każdy "
     "coś nic wiele"},
    {"pt", "Portuguese",
     "o a os as um uma uns umas de do da dos das em no na nos nas num numa ao aos à às por "
     "pelo pela pelos pelas para com sem sob sobre entre até desde contra após durante e ou "
     "mas nem porém porque pois que se como quando onde enquanto quem qual quais eu tu ele "
     "ela nós eles elas você vocês me te lhe lhes mim si meu minha teu seu sua seus suas "
     "nosso nossa dele dela este esta isto estes estas esse essa isso esses essas aquele "
     "aquela neste nesta deste desta ser sou é somos são era eram foi foram sido seja será "
     "seria estar estou está estão estava ter tenho tem têm tinha teve há havia fazer faz "
     "pode podem vai disse diz não sim nunca sempre já ainda também muito muita muitos "
     "muitas mais menos tão só apenas assim aqui ali lá agora então depois antes bem todo "
     "toda todos todas tudo outro outra outros outras mesmo cada algum alguns nada dois duas "
     "três"},
    {"ro", "Romanian",
     "și şi sau ori dar iar însă ci nici că să dacă deși când unde cum ca decât deoarece de "
     "la în din pe cu pentru prin fără spre sub peste între după până despre către dintre "
     "într dintr un o unui unei unor niște al a ai ale cel cea cei cele eu tu el ea noi voi "
     "ei ele mă te se ne vă îl îi le lui lor își meu mea său sa sale nostru acest această "
     "acești aceste acesta aceasta acestea asta acel care ce cine fi este e sunt era erau "
     "fost fie fiind am are au avea avut va vor ar poate trebuie face nu da mai foarte doar "
     "numai deja încă chiar așa aici acolo acum atunci apoi tot toate toți fiecare alt alte "
     "mult multe ceva nimic două"},
    {"ru", "Russian",
     "и а но или да ни что чтобы если когда как потому поэтому хотя чем то также тоже однако "
     "в во на с со к ко по из у о об от до за для при про без над под перед через между "
     "после около я ты он она оно мы вы они меня мне тебя тебе его ему им него нем нём ее её "
     "ей ней нее нас нам вас вам их них ним себя себе мой моя твой наш наши ваш свой свои "
     "своей своих своего этот эта это эти этого этой этом этих эту тот та те того том тем "
     "такой такие который которая которое которые которых которой которого кто где куда "
     "почему какой быть есть был была было были будет будут может можно надо нужно стал "
     "сказал не нет бы же ли уже еще ещё только даже вот ну так там тут здесь теперь сейчас "
     "тогда потом всегда никогда очень более больше весь вся все всё всех всего каждый сам "
     "другой других один одна два ничего"},
    {"sv", "Swedish",
     "och eller men så att om när då eftersom som än medan i på till av för från med vid "
     "över under efter före mot utan mellan genom hos inom in ut upp ner en ett den det de "
     "denna detta dessa jag du han hon vi ni mig dig honom henne oss er dem sig min mitt "
     "mina din ditt hans hennes vår våra deras sin sitt sina man där här var vad vem hur "
     "varför vilken vilket vilka är vara varit har hade ha haft blir blev bli blivit kan "
     "kunde ska skulle vill måste får fick gör kommer finns säger sade inte ingen inget inga "
     "något någon några alla allt varje annan annat andra mycket många mer mest också även "
     "bara nu ju nog själv igen redan ännu aldrig alltid sedan både dock lite två"},
    {"tr", "Turkish",
     "ve veya ya ile ama fakat ancak çünkü eğer ki de da ise hem ne yani için gibi kadar "
     "göre sonra önce karşı rağmen dolayı üzere arasında içinde üzerine tarafından ilgili "
     "ben sen o biz siz onlar beni bana benim seni sana onu ona onun bizi bize bizim size "
     "onların kendi bu şu bunu buna bunun bunlar böyle öyle burada orada kim hangi nasıl "
     "neden niçin nerede mi mı mu mü bir iki her hiç hiçbir bazı bütün tüm birçok başka "
     "diğer aynı şey çok az daha en bile sadece yine artık şimdi zaten hep değil yok var "
     "evet hayır olan olarak olduğu olduğunu oldu olur olmak olup eden etti dedi diye idi"},
    {"uk", "Ukrainian",
     "і й та а але або чи ні що щоб якщо коли як бо тому хоча ніж то також теж проте в у на "
     "з із зі до від по за для при про без над під перед через між після біля щодо я ти він "
     "вона воно ми ви вони мене мені тебе тобі його йому нього її їй неї нас нам вас вам їх "
     "їм них ним себе собі мій моя наш ваш свій свої свого цей ця це ці цього цієї цьому цих "
     "той те ті того тим такий такі який яка яке які яких якого хто де куди чому бути є був "
     "була було були буде будуть може можна треба має не так би б же ж вже ще лише тільки "
     "навіть ось там тут тепер зараз тоді потім завжди ніколи дуже більше весь все всі усі "
     "всіх кожен сам інший інших один два нічого"},
    {"zh", "Chinese",
     "的 地 得 了 着 过 吗 呢 吧 啊 呀 么 之 乎 者 也 矣 兮 而 其 以 于 "
     "为 所 与 及 和 或 或者 以及 并 并且 而且 但 但是 可是 然而 因为 所以 "
     "因此 如果 虽然 在 从 到 对 向 把 被 给 让 比 由 关于 对于 通过 根据 "
     "为了 我 你 您 他 她 它 我们 你们 他们 她们 它们 自己 这 那 此 这个 那个 "
     "这些 那些 这样 那样 这里 这种 什么 怎么 为什么 谁 哪 是 有 没 没有 不 "
     "不是 会 能 可 可以 要 应该 将 已 已经 就 就是 都 还 又 再 才 只 很 更 "
     "最 非常 却 则 便 一 一个 一些 个 些 每 各 等 上 下 中 里 来 去 说 時 "
     "這 這個 這些 們 我們 他們 個 為 因為 於 與 對 從 會 還 沒有 說 來 過 "
     "著 嗎 什麼 已經"},
    // Last, so that it wins no tie with Turkish.
    {"az", "Azerbaijani",
     "və ya yaxud ilə amma ancaq lakin çünki əgər ki da də isə həm nə yəni üçün kimi qədər görə "
     "sonra əvvəl qarşı barədə haqqında üzrə arasında tərəfindən bağlı mən sən o biz siz onlar "
     "məni mənə mənim səni sənə sənin onu ona onun ondan bizə bizim sizə sizin onların öz özü bu "
     "bunu buna bunun bundan bunlar həmin belə elə burada orada kim hansı necə niyə harada bir iki "
     "hər heç bəzi bütün başqa digər eyni çox az daha ən yalnız yenə artıq indi hələ deyil yox "
     "var bəli xeyr olan olaraq olub olduğu olduğunu oldu olur olacaq edən edib edir etdi edilib "
     "dedi deyə idi"},
    {"th", "Thai",
     "และ หรือ แต่ กับ แก่ แด่ ต่อ ของ ใน บน จาก ถึง โดย ด้วย เพื่อ สำหรับ ตาม ระหว่าง ก่อน หลัง "
     "เมื่อ ขณะ ตั้งแต่ จน ถ้า หาก เพราะ เนื่องจาก จึง ดังนั้น ก็ ซึ่ง ที่ อัน ว่า คือ เป็น อยู่ มี "
     "ได้ ไม่ ใช่ จะ กำลัง แล้ว เคย ยัง ต้อง ควร อาจ คง ให้ ถูก ไป มา ไว้ ขึ้น ลง ออก เข้า ทำ การ "
     "ความ นี้ นั้น นี่ นั่น ผม ฉัน ดิฉัน เรา คุณ ท่าน เขา เธอ มัน พวก ตน กัน เอง ใคร อะไร ไหน ทำไม "
     "อย่างไร อย่าง เช่น ทุก บาง หลาย ทั้ง อื่น อีก แต่ละ มาก กว่า ที่สุด เพียง เท่านั้น เลย แค่ "
     "หนึ่ง สอง ครับ ค่ะ คะ นะ ไหม ไม่มี ไม่ได้ ไม่ใช่ ทำให้ ได้รับ เกี่ยวกับ"},
}};

}  // namespace

std::span<const Language> languages() { return kLanguages; }

const Language* find_language(std::string_view code_or_name) {
  const std::string wanted = ascii_lower(code_or_name);
  for (const Language& language : kLanguages) {
    if (language.code == wanted || ascii_lower(language.name) == wanted) return &language;
  }
  return nullptr;
}

std::vector<std::string> stopwords_of(const Language& language) {
  std::vector<std::string> words;
  std::string_view rest = language.stopwords;
  while (!rest.empty()) words.emplace_back(take_field(rest));
  return words;
}

}  // namespace ldatrain::corpus
