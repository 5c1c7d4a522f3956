// Words that imitators put beside a brand. They were chosen by a model, and none is a brand.

const words = (text: string): string[] => text.trim().split(/\s+/);

/** These ask for trust, or for an account, a payment or a parcel. */
const LURES = words(`
  access account accounts activate activation airdrop alert alerts assist assistance auth authenticate billing claim claims
  confirm confirmation customer customers customercare help helpdesk helpline id invoice locate locked login logon logins
  notice official officiel oficial offiziell password portal recover recovery redelivery refund refunds renew renewal reset
  restore reward rewards secure secured security servicedesk signin signon sso support suspended track tracking unlock update
  updates validate validation verification verified verify wallet webmail www http https parcel package delivery banking
  acceso cliente clientes cuenta soporte seguridad verificar verificacion ayuda paquete envio envios entrega
  pago pagos factura reembolso tarjeta ingreso ingresar activar actualizar aviso premio premios
  acesso conta suporte seguranca atendimento rastreio rastreamento fatura resgate pontos
  pagamento pagamentos cartao boleto cadastro consulta entrar desbloqueio atualizacao regularizar
  compte connexion securite espace colis livraison suivi aide facture remboursement
  paiement identifiant authentification renouvellement abonnement dossier
  konto kunden kundenservice sicherheit anmeldung anmelden hilfe paket sendung aktualisierung verifizierung
  zahlung rechnung zugang erstattung freischalten freischaltung bestaetigen bestaetigung zustellung
  accesso assistenza sicurezza verifica pacco rimborso fattura spedizione
  inloggen klant klanten pakket betaling betalen factuur verificatie
  logowanie platnosc dostawa przesylka giris destek resmi odeme hesap`);

/** These are what a company's own names are made of. */
const TRADE_WORDS = words(`
  my the get go buy hello try your app apps web site online net com mail mobile store stores shop shops shopping outlet outlets
  sale sales deal deals offer offers promo coupon discount gift gifts card cards pay payment payments bank finance financial
  credit loan invest investment insurance service services center centre repair parts dealer group corp inc ltd llc holding
  holdings global international careers career jobs job hiring hr team partner partners download free bonus token coin
  order orders shoes clothing market info news live us usa uk eu ca au de fr es it nl br mx jp cn hk
  tienda loja boutique negozio winkel sklep magaza oferta ofertas servicio servicios servis banco banque banca gmbh mein meine
  mon mi meu minha mijn angebot gutschein soldes descuento desconto promocao promocion`);

/** These are short, yet no sign of chance. */
const FILLERS = words('ai and at bot box by for hub in lab labs new now of on pro tech to top vip with');

const COUNTRY_LANGUAGES = ['en', 'de', 'es', 'fr'];
/** The evidence that each sort of word gives. */
export const [LURE, TRADE_WORD, FILLER] = [4, 2, 0];

/** From each word to its evidence. */
export function listCues(): Map<string, number> {
  const sorts: [string[], number][] = [
    [FILLERS, FILLER],
    [[...TRADE_WORDS, ...countryNames()], TRADE_WORD],
    [LURES, LURE],
  ];
  return new Map(sorts.flatMap(([list, evidence]) => list.map((word) => [word, evidence])));
}

/** From the runtime's own tables. */
function countryNames(): string[] {
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  return COUNTRY_LANGUAGES.flatMap((language) => {
    const names = new Intl.DisplayNames(language, { type: 'region', fallback: 'none' });
    const lower = codes.flatMap((code) => names.of(code)?.toLowerCase() ?? []);
    return lower.flatMap((name) => name.normalize('NFD').replace(/[^a-z]/g, '') || []);
  });
}
